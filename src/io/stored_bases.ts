import { NORMAL_BASE } from "../model/sequence/nucleotides.ts";
import type { BaseStore } from "../model/reference.ts";
import type { ScratchFile } from "../model/scratch.ts";
import { BasePages } from "./base_pages.ts";
import { ByteWriter } from "./byte_writer.ts";

/** A longer range is part of a pass over the whole reference, and would only evict cached pages. */
const UNCACHED_BASES = 32 * 1024;
const WRITE_BYTES = 1024 * 1024;

/**
 * Random access to a copy of the reference's bases: upper case, concatenated, in temporary storage.
 * It serves compressed or piped references, and the threads of `map`, which share one file.
 */
export class StoredBases implements BaseStore {
  /** The number of bases added through this object. */
  length = 0;
  readonly #storage: ScratchFile;
  readonly #capacity: number;
  readonly #unwritten = new ByteWriter();
  #pages: BasePages | undefined;

  /** Bases beyond `capacity` are discarded. The caller detects that by comparing `length`. */
  constructor(storage: ScratchFile, capacity = Infinity) {
    this.#storage = storage;
    this.#capacity = capacity;
  }

  /**
   * Appends the letters of `bytes` from `start` up to `end`. `NORMAL_BASE` turns them to upper
   * case, U to T and X to N.
   */
  add(bytes: Uint8Array, start: number, end: number): void {
    if (this.length + end - start > this.#capacity) return;
    const out = this.#unwritten.reserve(end - start);
    const to = out.bytes;
    for (let from = start, at = out.length; from < end;) to[at++] = NORMAL_BASE[bytes[from++]];
    out.length += end - start;
    this.length += end - start;
    if (out.length >= WRITE_BYTES) this.flush();
  }

  /** Writes out buffered bases, so that other threads can read them. */
  flush(): void {
    if (this.#unwritten.length > 0) this.#storage.append(this.#unwritten.take());
  }

  /** Reads from the storage, after writing out any bases that are still buffered. */
  readonly #readAt = (buffer: Uint8Array, position: number): number => {
    this.flush();
    return this.#storage.readAt(buffer, position);
  };

  /** Copies the bases from offset `start` up to `end` into `bases`. */
  copy(bases: Uint8Array, start: number, end: number): void {
    if (end - start >= UNCACHED_BASES) {
      return void this.#readAt(bases.subarray(0, end - start), start);
    }
    (this.#pages ??= new BasePages(this.#readAt)).copy(bases, 0, end - start, start);
  }

  close(): void {
    this.#storage.close();
  }
}
