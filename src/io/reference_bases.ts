/**
 * Gives the aligner the bases of a plain reference file. The reference's reader calls `add` for
 * each line of bases, and `copy` later reads them from the file through a page cache (`BasePages`).
 * Base offsets count from 0 through all sequences concatenated.
 */

import type { BaseStore } from "../model/reference.ts";
import { BasePages } from "./base_pages.ts";
import type { Source } from "./source.ts";

/**
 * The raw file needs only a small cache, which is used while a page of bases is being assembled.
 */
const FILE_PAGES = 4;

/**
 * Consecutive lines of the same width and spacing (`stride`) in the file. The last may be shorter.
 */
interface LineRun {
  readonly firstBase: number;
  readonly offset: number;
  readonly width: number;
  stride: number;
}

/**
 * Random access to the bases of an uncompressed reference file, without copying them. Like a `.fai`
 * index, it records where the lines of bases lie in the file, but the line width may vary.
 */
export class ReferenceBases implements BaseStore {
  /** How many bases it holds. */
  length = 0;

  readonly #runs: LineRun[] = [];

  readonly #pages: BasePages;

  constructor(readAt: NonNullable<Source["readAt"]>) {
    const file = new BasePages(readAt, FILE_PAGES);
    this.#pages = new BasePages((page, position) => this.#gatherLines(page, position, file));
  }

  /** Records a line of `end - start` bases that lies at `offset` in the file. */
  add(_bytes: Uint8Array, start: number, end: number, offset: number): void {
    if (!this.#extendLastRun(end - start, offset)) {
      this.#runs.push({ firstBase: this.length, offset, width: end - start, stride: 0 });
    }
    this.length += end - start;
  }

  /**
   * Copies the bases from offset `start` up to `end` of the concatenated sequences into `bases`.
   */
  copy(bases: Uint8Array, start: number, end: number): void {
    this.#pages.copy(bases, 0, end - start, start);
  }

  /** Fills a page with the bases from offset `start` on, skipping line endings and headers. */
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

  /** Whether a line at `offset` continues the last run. A run's second line sets its stride. */
  #extendLastRun(width: number, offset: number): boolean {
    const run = this.#runs.at(-1);
    if (run === undefined || width > run.width) return false;
    const lines = (this.length - run.firstBase) / run.width;
    if (lines === 1) run.stride = offset - run.offset;
    return Number.isInteger(lines) && offset === run.offset + lines * run.stride;
  }

  /** The index of the run that contains a base, by binary search. */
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
