import type { SearchContext } from "../../search_context.ts";
import type { SearchedRead } from "../../searched_read.ts";
import { takesLength, type Tier } from "../../tiers/presets.ts";

/** Counts reads as searched while BLAST's output passes them, in the last tier for their length. */
export class SearchProgress {
  readonly #laterTiers: readonly Tier[];
  readonly #context: SearchContext;
  #expected = 0;
  #counted = 0;

  constructor(tier: Tier, context: SearchContext) {
    this.#laterTiers = context.tiers.slice(context.tiers.indexOf(tier) + 1);
    this.#context = context;
  }

  expect({ length, copies }: SearchedRead): void {
    if (!this.#laterTiers.some((tier) => takesLength(tier, length))) this.#expected += copies;
  }

  /** This share of the search is done. */
  reach(share: number): void {
    const reads = Math.floor(share * this.#expected) - this.#counted;
    if (reads <= 0) return;
    this.#counted += reads;
    this.#context.onProgress(reads);
  }
}
