/**
 * The input buffer of the format readers, which parse bytes in place. A record is whatever a reader
 * parses as a unit, such as a line, a FASTQ entry or an XML element.
 */

import { CARRIAGE_RETURN, LINE_FEED, SPACE } from "../model/util/ascii.ts";
import { InputError } from "../model/errors.ts";
import { MAX_RECORD_BYTES } from "../model/limits.ts";
import type { ByteInput } from "../model/reader.ts";

/** Small enough for the L2 cache, so that the bytes are still cached when they are parsed. */
const INITIAL_BYTES = 256 * 1024;
/** Spare bytes at the end, so that SIMD and word-wise loops may read past the last byte. */
const PADDING = 64;

/** Gives a buffer of `size` bytes that starts with the bytes of `old`. */
export type Grow = (old: Uint8Array, size: number) => Uint8Array;

/** The default `Grow`. A SIMD parser supplies its own, to keep the bytes in WebAssembly memory. */
function growOnHeap(old: Uint8Array, size: number): Uint8Array {
  const grown = new Uint8Array(size);
  grown.set(old);
  return grown;
}

/**
 * The unread part of an input, in one reused buffer. A parser takes whole records from `start` on,
 * moves `start` past them, and calls `refill` when the next record is cut off at `end`.
 */
export class ByteWindow {
  bytes: Uint8Array = new Uint8Array(0);
  view: DataView = new DataView(this.bytes.buffer);
  start = 0;
  end = 0;
  /** The offset of `bytes[0]` in the input. */
  offset = 0;
  /** Whether the input ends at `end`. */
  isLast = false;
  readonly #input: Pick<ByteInput, "read">;
  readonly #describeRecord: () => string;
  readonly #grow: Grow;

  /** `describeRecord` names the record at `start`, for the error if it exceeds the size limit. */
  constructor(input: Pick<ByteInput, "read">, describeRecord: () => string, grow = growOnHeap) {
    this.#grow = grow;
    this.#input = input;
    this.#describeRecord = describeRecord;
  }

  /**
   * Reads more input. Resolves to false once the parser has seen the end of the input. The unparsed
   * bytes move to the front, so offsets into the window are no longer valid.
   */
  async refill(): Promise<boolean> {
    if (this.isLast) return false;
    const kept = this.end - this.start;
    if (kept > MAX_RECORD_BYTES) {
      const limit = `${MAX_RECORD_BYTES / 2 ** 20} MiB`;
      throw new InputError(`${this.#describeRecord()} is past the limit of ${limit}`);
    }
    // Read at least twice what is kept, so that reparsing a long record takes linear time in total.
    const wanted = Math.min(Math.max(2 * kept, 1), MAX_RECORD_BYTES + 1);
    this.#moveToFront(wanted);
    while (this.end < wanted && !this.isLast) {
      const count = await this.#input.read(this.bytes.subarray(this.end, -PADDING));
      this.end += count;
      this.isLast = count === 0;
    }
    return true;
  }

  /** The index of the first `byte` from `from` on, or `end`. Parsers use it to find delimiters. */
  find(byte: number, from: number): number {
    return findByte(this.view, byte, from, this.end);
  }

  /** Where the line at `from` ends, or -1 if that is not in the window yet. */
  lineEnd(from: number): number {
    const end = this.find(LINE_FEED, from);
    return end < this.end || this.isLast ? end : -1;
  }

  /**
   * Moves `end` back over trailing white space. Parsers use it to trim a line or a field. Control
   * characters count as white space.
   */
  trimEnd(start: number, end: number): number {
    while (end > start && this.bytes[end - 1] <= SPACE) end--;
    return end;
  }

  /** Moves `end` back over trailing carriage returns. */
  trimLineEnd(start: number, end: number): number {
    while (end > start && this.bytes[end - 1] === CARRIAGE_RETURN) end--;
    return end;
  }

  /** Moves the unread bytes to the start of the buffer, and grows it to hold `capacity` bytes. */
  #moveToFront(capacity: number): void {
    this.bytes.copyWithin(0, this.start, this.end);
    this.offset += this.start;
    this.end -= this.start;
    this.start = 0;
    if (capacity + PADDING <= this.bytes.length) return;
    const size = Math.max(capacity, INITIAL_BYTES) + PADDING;
    this.bytes = this.#grow(this.bytes.subarray(0, this.end), size);
    this.view = new DataView(this.bytes.buffer, this.bytes.byteOffset, size);
  }
}

/**
 * The index of `byte` in `view` from `from` on, or `end`. It tests four bytes at a time, which is
 * several times as fast as `indexOf` on a typed array. After the XOR, a matching byte is zero; the
 * subtraction sets its top bit in `zeroBytes`, whose lowest set bit marks the first match.
 */
export function findByte(view: DataView, byte: number, from: number, end: number): number {
  const pattern = Math.imul(byte, 0x01010101);
  for (let at = from; at < end; at += 4) {
    const word = view.getInt32(at, true) ^ pattern;
    const zeroBytes = (word - 0x01010101) & ~word & 0x80808080;
    if (zeroBytes !== 0) {
      const found = at + ((31 - Math.clz32(zeroBytes & -zeroBytes)) >> 3);
      return found < end ? found : end;
    }
  }
  return end;
}
