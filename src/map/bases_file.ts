import { BasePages } from "../io/base_pages.ts";
import { ByteWriter } from "../io/byte_writer.ts";
import { NORMAL_BASE } from "../model/nucleotides.ts";
import type { BaseStore } from "../model/reference.ts";
import { attempt } from "../system/file_errors.ts";
import { readFileAt } from "../system/file_source.ts";
import { writeAllSync } from "../system/pipes.ts";

/** Longer stretches are parts of a pass over the whole reference, which would only clear the cache. */
const UNCACHED_BASES = 32 * 1024;
const WRITE_BYTES = 1024 * 1024;

/** The reference's bases, end to end in a file that every thread can open. */
export class BasesFile implements BaseStore {
  length = 0;
  readonly #file: Deno.FsFile;
  readonly #place: string;
  readonly #unwritten = new ByteWriter();
  #pages: BasePages | undefined;

  /** `place` is what messages call it. */
  constructor(path: string, place: string, options: Deno.OpenOptions) {
    this.#place = place;
    this.#file = attempt("open a file", place, () => Deno.openSync(path, options));
  }

  add(bytes: Uint8Array, start: number, end: number): void {
    const out = this.#unwritten.reserve(end - start);
    const to = out.bytes;
    for (let from = start, at = out.length; from < end;) to[at++] = NORMAL_BASE[bytes[from++]];
    out.length += end - start;
    this.length += end - start;
    if (out.length >= WRITE_BYTES) this.flush();
  }

  flush(): void {
    attempt("write", this.#place, () => writeAllSync(this.#file, this.#unwritten.take()));
  }

  readonly #readAt = (buffer: Uint8Array, position: number): number => {
    return attempt("read", this.#place, () => readFileAt(this.#file, buffer, position));
  };

  copy(bases: Uint8Array, start: number, end: number): void {
    if (end - start >= UNCACHED_BASES) {
      return void this.#readAt(bases.subarray(0, end - start), start);
    }
    (this.#pages ??= new BasePages(this.#readAt)).copy(bases, 0, end - start, start);
  }

  close(): void {
    this.#file.close();
  }
}
