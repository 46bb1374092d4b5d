import type { ScratchFile } from "../model/scratch.ts";
import { ByteWriter } from "./byte_writer.ts";

/** Up to here a run needs no temporary file, and so no permission to write one. */
const MEMORY_BYTES = 32 * 1024 * 1024;
const WRITE_BYTES = 1024 * 1024;

/** Makes temporary files. Where there is none, everything stays in memory. */
export type OpenScratch = (() => ScratchFile) | undefined;

/** Temporary storage that starts in memory and moves to a file when it grows large. */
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

  readAt(buffer: Uint8Array, position: number): number {
    if (this.#file) {
      if (this.#buffer.length > 0) this.#file.append(this.#buffer.take());
      return this.#file.readAt(buffer, position);
    }
    const part = this.#buffer.written().subarray(position, position + buffer.length);
    buffer.set(part);
    return part.length;
  }

  /** All of it, in chunks of `size` that are each valid until the next. */
  *chunks(size = WRITE_BYTES): Generator<Uint8Array> {
    const buffer = new Uint8Array(size);
    for (let position = 0; position < this.size; position += size) {
      yield buffer.subarray(0, this.readAt(buffer, position));
    }
  }

  close(): void {
    this.#file?.close();
    this.#file = undefined;
    this.#buffer = new ByteWriter();
  }
}
