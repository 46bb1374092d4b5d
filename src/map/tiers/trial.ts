/** Whether the costly tiers of `auto` earn their time, as the first reads that reach them tell. */

import type { Tier } from "./presets.ts";

/** Up to here a sensitive search takes about a millisecond a read, and always runs. */
const MAX_UNTRIED_REFERENCE = 20_000_000;
/** Enough to tell one read in ten from none, and a few seconds' work on a mammal's genome. */
const TRIAL_READS = 100;
/** A search costs in line with the reference. A gained read may cost about 0.1 s: this many bases. */
const MAX_BASES_PER_GAINED_READ = 3e9;
/** A tier that places so many of its reads is the reason for the run, whatever it costs. */
const DECISIVE_SHARE = 0.3;

export class Trial {
  tried = 0;
  placed = 0;
  /** The reads that the tier would have got since it failed. */
  skipped = 0;
  readonly tier: Tier;
  readonly #leastShare: number;

  constructor(tier: Tier, referenceLength: number) {
    this.tier = tier;
    this.#leastShare = Math.min(DECISIVE_SHARE, referenceLength / MAX_BASES_PER_GAINED_READ);
  }

  /** How many more reads it takes to decide. */
  get wanted(): number {
    return TRIAL_READS - this.tried;
  }

  get hasFailed(): boolean {
    return this.wanted === 0 && this.placed < this.#leastShare * TRIAL_READS;
  }
}

export function trialsOf(tiers: readonly Tier[], referenceLength: number): Trial[] {
  if (referenceLength <= MAX_UNTRIED_REFERENCE) return [];
  return tiers.filter(({ isOnTrial }) => isOnTrial).map((tier) => new Trial(tier, referenceLength));
}

/** Up to `count` items, at even distances. */
export function evenSample<Item>(items: readonly Item[], count: number): Item[] {
  const step = Math.max(1, items.length / count);
  return Array.from(
    { length: Math.min(items.length, count) },
    (_, i) => items[Math.floor(i * step)],
  );
}
