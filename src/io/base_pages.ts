/**
 * Aligning reads takes many short ranges from anywhere in the reference, which may be too large for
 * memory. This cache saves a file read for most of them. A page is a fixed-size block of the file.
 */

import { NORMAL_BASE } from "../model/sequence/nucleotides.ts";

/** Pages are small, because on a large genome nearly every read causes a cache miss. */
const PAGE_BYTES = 2048;
const CACHED_PAGES = 8192;
/** From this length on, a native copy is faster than a loop, despite the subarray that it needs. */
const LONG_COPY = 48;

/** A direct-mapped page cache over a file of bases. It converts them to upper case, with U as T. */
export class BasePages {
  readonly #readAt: (page: Uint8Array, position: number) => void;
  readonly #pages: Uint8Array;
  readonly #pageNumbers: Float64Array;

  constructor(readAt: (page: Uint8Array, position: number) => void, pageCount = CACHED_PAGES) {
    this.#pages = new Uint8Array(PAGE_BYTES * pageCount);
    this.#pageNumbers = new Float64Array(pageCount).fill(-1);
    this.#readAt = readAt;
  }

  /** Copies `count` bases from `position` in the file into `bases`, starting at index `at`. */
  copy(bases: Uint8Array, at: number, count: number, position: number): void {
    const pages = this.#pages;
    for (const end = at + count; at < end;) {
      const number = Math.floor(position / PAGE_BYTES);
      const slot = number % this.#pageNumbers.length;
      if (this.#pageNumbers[slot] !== number) this.#load(slot, number);
      const skipped = position - number * PAGE_BYTES;
      const from = slot * PAGE_BYTES + skipped;
      const length = Math.min(end - at, PAGE_BYTES - skipped);
      if (length >= LONG_COPY) bases.set(pages.subarray(from, from + length), at);
      else for (let i = 0; i < length; i++) bases[at + i] = pages[from + i];
      at += length;
      position += length;
    }
  }

  /**
   * Reads page `number` of the file into cache `slot`, and normalizes its letters once for all
   * uses. `NORMAL_BASE` also turns X to N, and any byte that is not a base to 0.
   */
  #load(slot: number, number: number): void {
    const page = this.#pages.subarray(slot * PAGE_BYTES, (slot + 1) * PAGE_BYTES);
    this.#readAt(page, number * PAGE_BYTES);
    for (let i = 0; i < PAGE_BYTES; i++) page[i] = NORMAL_BASE[page[i]];
    this.#pageNumbers[slot] = number;
  }
}
