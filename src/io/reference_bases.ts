import type { BaseStore } from "../model/reference.ts";
import { BasePages } from "./base_pages.ts";
import type { Source } from "./source.ts";
import { type OpenScratch, Spool } from "./spool.ts";

/** Where the bases only serve to check HSPs, they are kept up to this many, which fit in memory. */
const SPARE_BASES = 16 * 1024 * 1024;

/** The file's own pages are wanted only while a page of bases is gathered from their lines. */
const FILE_PAGES = 4;

/** Lines of one width at even distances in the file. The last may be shorter. */
interface LineRun {
  readonly firstBase: number;
  readonly offset: number;
  readonly width: number;
  stride: number;
}

/**
 * Random access to a reference's bases. For a plain file it only notes where they lie, whatever the
 * line widths; bases from gzip or a pipe go to temporary storage.
 */
export class ReferenceBases implements BaseStore {
  /** How many bases it holds. */
  length = 0;
  readonly #capacity: number;
  readonly #runs: LineRun[] = [];
  readonly #spool: Spool | undefined;
  readonly #pages: BasePages;

  constructor(readAt: Source["readAt"], openScratch: OpenScratch, isNeeded: boolean) {
    this.#capacity = isNeeded || readAt ? Infinity : SPARE_BASES;
    const spool = this.#spool = readAt ? undefined : new Spool(openScratch);
    const file = readAt && new BasePages(readAt, FILE_PAGES);
    this.#pages = new BasePages((page, position) => {
      if (file) this.#gatherLines(page, position, file);
      else spool!.readAt(page, position);
    });
  }

  add(bytes: Uint8Array, start: number, end: number, offset: number): void {
    if (this.length + end - start > this.#capacity) return;
    if (this.#spool) this.#spool.append(bytes.subarray(start, end));
    else if (!this.#extendLastRun(end - start, offset)) {
      this.#runs.push({ firstBase: this.length, offset, width: end - start, stride: 0 });
    }
    this.length += end - start;
  }

  copy(bases: Uint8Array, start: number, end: number): void {
    this.#pages.copy(bases, 0, end - start, start);
  }

  close(): void {
    this.#spool?.close();
  }

  #gatherLines(bases: Uint8Array, start: number, file: BasePages): void {
    const end = Math.min(start + bases.length, this.length);
    const runs = this.#runs;
    for (let at = start, index = this.#runIndexOf(start); at < end;) {
      const { firstBase, offset, width, stride } = runs[index];
      const runEnd = runs[index + 1]?.firstBase ?? this.length;
      const line = Math.floor((at - firstBase) / width);
      const column = at - firstBase - line * width;
      const count = Math.min(width - column, end - at, runEnd - at);
      file.copy(bases, at - start, count, offset + line * stride + column);
      at += count;
      if (at === runEnd) index++;
    }
  }

  #extendLastRun(width: number, offset: number): boolean {
    const run = this.#runs.at(-1);
    if (run === undefined || width > run.width) return false;
    const lines = (this.length - run.firstBase) / run.width;
    if (lines === 1) run.stride = offset - run.offset;
    return Number.isInteger(lines) && offset === run.offset + lines * run.stride;
  }

  #runIndexOf(base: number): number {
    let low = 0;
    for (let high = this.#runs.length - 1; low < high;) {
      const middle = (low + high + 1) >> 1;
      if (this.#runs[middle].firstBase <= base) low = middle;
      else high = middle - 1;
    }
    return low;
  }
}
