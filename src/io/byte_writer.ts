/** The buffer into which SAM, BAM and all temporary binary data are encoded. */

import { encodeText, putDigits } from "../model/util/ascii.ts";

const MINUS = 0x2d;

/**
 * A growing buffer for output. Writes do not check for room: call `reserve` once for a whole
 * record, with an upper bound of its size. Binary numbers are little-endian.
 */
export class ByteWriter {
  bytes: Uint8Array = new Uint8Array(1024);
  view: DataView = new DataView(this.bytes.buffer);
  length = 0;

  /** Makes room for `size` more bytes. */
  reserve(size: number): this {
    if (this.length + size > this.bytes.length) {
      const grown = new Uint8Array(Math.max(2 * this.bytes.length, this.length + size));
      grown.set(this.written());
      this.bytes = grown;
      this.view = new DataView(grown.buffer);
    }
    return this;
  }

  /**
   * Continues a buffer that another writer filled, without copying it, as when `map` passes stored
   * alignments between threads. `written` must start at offset 0 of its buffer.
   */
  adopt(written: Uint8Array): void {
    this.bytes = new Uint8Array(written.buffer);
    this.view = new DataView(written.buffer);
    this.length = written.length;
  }

  /** A view of everything written so far. Unlike `take`, it leaves the content in place. */
  written(): Uint8Array {
    return this.bytes.subarray(0, this.length);
  }

  /** Empties the buffer. What it returns is valid until the next write. */
  take(): Uint8Array {
    const written = this.written();
    this.length = 0;
    return written;
  }

  /** Leaves four bytes for a length prefix. Pass the result to `endSized`, which fills it in. */
  beginSized(): number {
    return this.length += 4;
  }

  /** Fills in the length prefix that `beginSized` left, with the bytes written since `start`. */
  endSized(start: number): void {
    this.view.setInt32(start - 4, this.length - start, true);
  }

  byte(value: number): void {
    this.bytes[this.length++] = value;
  }

  copy(bytes: Uint8Array): void {
    this.bytes.set(bytes, this.length);
    this.length += bytes.length;
  }

  /**
   * Writes UTF-8, at most three bytes a character. It first copies the character codes, which is
   * faster and correct for ASCII, and encodes the text properly only if it was not ASCII.
   */
  text(text: string): void {
    const { bytes, length } = this;
    let allBits = 0;
    for (let i = 0; i < text.length; i++) allBits |= bytes[length + i] = text.charCodeAt(i);
    if (allBits < 0x80) this.length += text.length;
    else this.copy(encodeText(text));
  }

  /** Writes an integer as decimal digits, for SAM text. */
  decimal(value: number): void {
    if (value < 0) this.byte(MINUS);
    this.length = putDigits(this.bytes, this.length, Math.abs(value));
  }

  int16(value: number): void {
    this.view.setInt16(this.length, value, true);
    this.length += 2;
  }

  int32(value: number): void {
    this.view.setInt32(this.length, value, true);
    this.length += 4;
  }

  uint64(value: bigint): void {
    this.view.setBigUint64(this.length, value, true);
    this.length += 8;
  }

  float32(value: number): void {
    this.view.setFloat32(this.length, value, true);
    this.length += 4;
  }

  float64(value: number): void {
    this.view.setFloat64(this.length, value, true);
    this.length += 8;
  }
}
