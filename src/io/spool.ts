/**
 * Storage for data that is needed again later in a run and may not fit in memory, such as sorted
 * runs, records that wait for the header, or the bases of a piped reference.
 */

import { decodeText, encodeText } from "../model/util/ascii.ts";
import type { ScratchFile } from "../model/scratch.ts";
import { ByteWriter } from "./byte_writer.ts";

/** Up to this size a run needs no temporary file, and so no permission to write one. */
const MEMORY_BYTES = 32 * 1024 * 1024;
const WRITE_BYTES = 1024 * 1024;

/** Creates a temporary file. If it is undefined, everything stays in memory. */
export type OpenScratch = (() => ScratchFile) | undefined;

/**
 * Append-only temporary storage that starts in memory, and moves to a file when it exceeds
 * `memoryBytes`. Whatever one thread has to hold beyond its memory is built on this.
 */
export class Spool implements ScratchFile {
  size = 0;
  #buffer = new ByteWriter();
  #file: ScratchFile | undefined;
  readonly #openScratch: OpenScratch;
  readonly #memoryBytes: number;

  constructor(openScratch: OpenScratch, memoryBytes = MEMORY_BYTES) {
    this.#openScratch = openScratch;
    this.#memoryBytes = memoryBytes;
  }

  /**
   * Appends a copy of `bytes`. Once there is a file, small appends are buffered into large writes.
   */
  append(bytes: Uint8Array): void {
    this.size += bytes.length;
    if (!this.#file && this.#openScratch && this.size > this.#memoryBytes) {
      this.#file = this.#openScratch();
      this.#file.append(this.#buffer.take());
      this.#buffer = new ByteWriter();
    }
    if (this.#file && bytes.length >= WRITE_BYTES) {
      this.#file.append(this.#buffer.take());
      return this.#file.append(bytes);
    }
    this.#buffer.reserve(bytes.length).copy(bytes);
    if (this.#buffer.length >= WRITE_BYTES) this.#file?.append(this.#buffer.take());
  }

  /**
   * Fills `buffer` from `position`, and returns the byte count. Buffered appends are flushed first.
   */
  readAt(buffer: Uint8Array, position: number): number {
    if (this.#file) {
      if (this.#buffer.length > 0) this.#file.append(this.#buffer.take());
      return this.#file.readAt(buffer, position);
    }
    const part = this.#buffer.written().subarray(position, position + buffer.length);
    buffer.set(part);
    return part.length;
  }

  /** A copy of the bytes from `start` up to `end`. */
  slice(start: number, end: number): Uint8Array<ArrayBuffer> {
    const bytes = new Uint8Array(end - start);
    this.readAt(bytes, start);
    return bytes;
  }

  /**
   * Appends `bytes`, and returns a function that reads a copy of them back. It keeps data out of
   * memory until a later step needs it.
   */
  hold(bytes: Uint8Array): () => Uint8Array<ArrayBuffer> {
    const [start, end] = [this.size, this.size + bytes.length];
    this.append(bytes);
    return () => this.slice(start, end);
  }

  /** The whole content, in chunks of `size` bytes. Each chunk is valid only until the next. */
  *chunks(size = WRITE_BYTES): Generator<Uint8Array> {
    const buffer = new Uint8Array(size);
    for (let position = 0; position < this.size; position += size) {
      yield buffer.subarray(0, this.readAt(buffer, position));
    }
  }

  /** Discards the content, and closes the temporary file if there is one. */
  close(): void {
    this.#file?.close();
    this.#file = undefined;
    this.#buffer = new ByteWriter();
  }
}

/**
 * A list of strings that is stored in `spool`, which must be empty. It holds the descriptions of
 * the reference sequences, of which there may be millions, while the report shows only a few.
 */
export function spooledTexts(
  spool: Spool,
): { push(text: string): void; at(index: number): string } {
  const ends: number[] = [];
  return {
    push(text) {
      spool.append(encodeText(text));
      ends.push(spool.size);
    },
    at: (index) => decodeText(spool.slice(ends[index - 1] ?? 0, ends[index])),
  };
}
