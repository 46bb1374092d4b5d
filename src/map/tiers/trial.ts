/**
 * On a large reference, the sensitive searches (tiers) of `--preset auto` are slow. Each is
 * therefore tried on the first reads that reach it, and skipped if it maps too few of them.
 */

import type { Tier } from "./presets.ts";

/** Up to this length, a sensitive search takes about a millisecond per read, and always runs. */
const MAX_UNTRIED_REFERENCE = 20_000_000;
/** Enough to distinguish 10% mapped from none. Takes a few seconds on a mammalian genome. */
const TRIAL_READS = 100;
/**
 * Search time is proportional to reference length. Each additional mapped read may cost a scan of
 * this many reference bases, which takes about 0.1 s.
 */
const MAX_BASES_PER_GAINED_READ = 3e9;
/** A tier that maps this fraction of its reads is essential to the run, whatever it costs. */
const ALWAYS_PASSING_FRACTION = 0.3;

/** The counts of one tier's trial, and its verdict. */
export class Trial {
  tried = 0;
  placed = 0;
  /** The number of reads that the tier did not search because the trial failed. */
  skipped = 0;
  readonly tier: Tier;
  readonly #minFraction: number;

  constructor(tier: Tier, referenceLength: number) {
    this.tier = tier;
    this.#minFraction = Math.min(
      ALWAYS_PASSING_FRACTION,
      referenceLength / MAX_BASES_PER_GAINED_READ,
    );
  }

  /** The number of reads still needed to complete the trial. */
  get wanted(): number {
    return TRIAL_READS - this.tried;
  }

  /** Whether the trial is complete, and mapped too few reads to justify the tier's cost. */
  get hasFailed(): boolean {
    return this.wanted === 0 && this.placed < this.#minFraction * TRIAL_READS;
  }
}

/** A trial for each tier that needs one. There are none on a small reference. */
export function trialsOf(tiers: readonly Tier[], referenceLength: number): Trial[] {
  if (referenceLength <= MAX_UNTRIED_REFERENCE) return [];
  return tiers.filter(({ isOnTrial }) => isOnTrial).map((tier) => new Trial(tier, referenceLength));
}

/**
 * Up to `count` evenly spaced items. It picks a trial's reads from across a batch, so that they do
 * not all come from its start.
 */
export function evenSample<Item>(items: readonly Item[], count: number): Item[] {
  const step = Math.max(1, items.length / count);
  return Array.from(
    { length: Math.min(items.length, count) },
    (_, i) => items[Math.floor(i * step)],
  );
}
