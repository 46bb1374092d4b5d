/** Whether the costly tiers of `auto` earn their time, as the first reads tell. */

import type { ChunkSearch } from "./chunk_search.ts";
import type { Tier } from "./presets.ts";

/** Up to here a sensitive search takes about a millisecond a read, and always runs. */
export const MAX_UNTRIED_REFERENCE = 20_000_000;
/** Enough to tell one read in ten from none, and a few seconds' work on a mammal's genome. */
const TRIAL_READS = 100;
/** A search costs in line with the reference. A gained read may cost about 0.1 s: this many bases. */
const MAX_BASES_PER_GAINED_READ = 3e9;
/** A tier that places so many of its reads is the reason for the run, whatever it costs. */
const DECISIVE_SHARE = 0.3;

export interface Verdict {
  readonly tier: string;
  readonly tried: number;
  readonly placed: number;
}

/**
 * Tries each tier that is on trial on a sample of what it would get, and returns those that fail.
 * Where the input is small and the sample is all of its chunk, the trial would cost as much as the tier.
 */
export async function holdTrial(
  chunk: ChunkSearch,
  tiers: readonly Tier[],
  referenceLength: number,
  isSmallInput: boolean,
): Promise<Verdict[]> {
  const failed: Verdict[] = [];
  const leastShare = Math.min(DECISIVE_SHARE, referenceLength / MAX_BASES_PER_GAINED_READ);
  for (const tier of tiers.filter(({ isOnTrial }) => isOnTrial)) {
    const left = chunk.leftFor(tier);
    if (isSmallInput && left.length <= TRIAL_READS) continue;
    const step = Math.max(1, left.length / TRIAL_READS);
    const sample = Array.from(
      { length: Math.min(left.length, TRIAL_READS) },
      (_, i) => left[Math.floor(i * step)],
    );
    await chunk.search(tier, sample);
    const placed = chunk.countPlaced(sample, tier);
    // A short sample counts as a full one: a tier that few reads need has little to gain.
    if (placed < leastShare * TRIAL_READS) {
      failed.push({ tier: tier.name, tried: sample.length, placed });
    }
  }
  return failed;
}
