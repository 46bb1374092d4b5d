/**
 * Feeds the progress display of `map` during a BLAST search. A tier is one of the successive
 * searches that reads go through; each accepts a range of read lengths. Identical reads are
 * searched once, but all their `copies` count as progress.
 */

import type { SearchContext } from "../../search_context.ts";
import type { SearchedRead } from "../../searched_read.ts";
import { takesLength, type Tier } from "../../tiers/presets.ts";

/**
 * Reports the progress of one BLAST search (tier) as a number of reads. A read is counted only in
 * the last tier that accepts its length, so that it is not counted twice.
 */
export class SearchProgress {
  readonly #laterTiers: readonly Tier[];
  readonly #context: SearchContext;
  #expected = 0;
  #counted = 0;

  constructor(tier: Tier, context: SearchContext) {
    this.#laterTiers = context.tiers.slice(context.tiers.indexOf(tier) + 1);
    this.#context = context;
  }

  /** Registers a read, with its duplicates, as part of this search. */
  expect({ length, copies }: SearchedRead): void {
    if (!this.#laterTiers.some((tier) => takesLength(tier, length))) this.#expected += copies;
  }

  /** Reports that this fraction of the search is complete. */
  reach(fraction: number): void {
    const reads = Math.floor(fraction * this.#expected) - this.#counted;
    if (reads <= 0) return;
    this.#counted += reads;
    this.#context.onProgress(reads);
  }
}
