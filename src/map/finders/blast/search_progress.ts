import type { SearchContext } from "../../search_context.ts";
import type { SearchedRead } from "../../searched_read.ts";
import { takesLength, type Tier } from "../../tiers/presets.ts";

/** Counts reads as searched while BLAST's output passes them, in the last tier for their length. */
export class SearchProgress {
  readonly #reads: readonly SearchedRead[];
  readonly #laterTiers: readonly Tier[];
  readonly #context: SearchContext;
  #next = 0;

  constructor(tier: Tier, reads: readonly SearchedRead[], context: SearchContext) {
    this.#reads = reads;
    this.#laterTiers = context.tiers.slice(context.tiers.indexOf(tier) + 1);
    this.#context = context;
  }

  /** All reads before this one are done. Without one, all are. */
  reach(read: SearchedRead | undefined): void {
    const reads = this.#reads;
    for (; this.#next < reads.length && reads[this.#next] !== read; this.#next++) {
      const { length, copies } = reads[this.#next];
      if (!this.#laterTiers.some((tier) => takesLength(tier, length))) {
        this.#context.onProgress(copies);
      }
    }
  }
}
