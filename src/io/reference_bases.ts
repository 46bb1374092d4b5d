import { NORMAL_BASE } from "../model/nucleotides.ts";
import type { BaseStore } from "../model/reference.ts";
import { allocateBytes } from "../model/slab.ts";
import type { Source } from "./source.ts";
import { type OpenScratch, Spool } from "./spool.ts";

/** Small, since a miss on a large genome reads a whole page for the sake of one read. */
const PAGE_BYTES = 4096;
const CACHED_PAGES = 4096;
/** Bases that serve only as a check are copied up to here, which takes no temporary file. */
const SPARE_BASES = 16 * 1024 * 1024;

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
  readonly #readAt: NonNullable<Source["readAt"]>;
  readonly #pages = new Uint8Array(PAGE_BYTES * CACHED_PAGES);
  readonly #pageNumbers = new Float64Array(CACHED_PAGES).fill(-1);

  constructor(readAt: Source["readAt"], openScratch: OpenScratch, isNeeded: boolean) {
    this.#capacity = isNeeded || readAt ? Infinity : SPARE_BASES;
    if (readAt) this.#readAt = readAt;
    else {
      const spool = this.#spool = new Spool(openScratch);
      this.#readAt = (buffer, position) => spool.readAt(buffer, position);
    }
  }

  add(bytes: Uint8Array, start: number, end: number, offset: number): void {
    if (this.length + end - start > this.#capacity) return;
    if (this.#spool) this.#spool.append(bytes.subarray(start, end));
    else if (!this.#extendLastRun(end - start, offset)) {
      this.#runs.push({ firstBase: this.length, offset, width: end - start, stride: 0 });
    }
    this.length += end - start;
  }

  slice(start: number, end: number): Uint8Array {
    const bases = allocateBytes(end - start);
    if (this.#spool) {
      this.#copy(bases, 0, bases.length, start);
      return bases;
    }
    const runs = this.#runs;
    for (let at = start, index = this.#runIndexOf(start); at < end;) {
      const { firstBase, offset, width, stride } = runs[index];
      const runEnd = runs[index + 1]?.firstBase ?? this.length;
      const line = Math.floor((at - firstBase) / width);
      const column = at - firstBase - line * width;
      const count = Math.min(width - column, end - at, runEnd - at);
      this.#copy(bases, at - start, count, offset + line * stride + column);
      at += count;
      if (at === runEnd) index++;
    }
    return bases;
  }

  close(): void {
    this.#spool?.close();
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

  #copy(bases: Uint8Array, at: number, count: number, position: number): void {
    const pages = this.#pages;
    for (const end = at + count; at < end;) {
      const number = Math.floor(position / PAGE_BYTES);
      const slot = number % CACHED_PAGES;
      const pageEnd = (slot + 1) * PAGE_BYTES;
      if (this.#pageNumbers[slot] !== number) {
        this.#readAt(pages.subarray(pageEnd - PAGE_BYTES, pageEnd), number * PAGE_BYTES);
        this.#pageNumbers[slot] = number;
      }
      let from = slot * PAGE_BYTES + position % PAGE_BYTES;
      while (at < end && from < pageEnd) bases[at++] = NORMAL_BASE[pages[from++]];
      position = (number + 1) * PAGE_BYTES;
    }
  }
}
