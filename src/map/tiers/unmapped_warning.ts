/**
 * The advice that `map` prints at the end of a run that mapped few reads. A tier is one of the
 * run's successive searches. A slow tier is skipped if it maps too few of a sample of reads, unless
 * `--all-tiers` is given.
 */

import type { Counts } from "../../pipeline/tally.ts";
import type { Tier } from "./presets.ts";

/** The warning for a run in which over half of the reads are unmapped; otherwise undefined. */
export function unmappedWarning(
  { reads, mapped }: Counts,
  tiers: readonly Tier[],
  hasSkippedTier: boolean,
): string | undefined {
  if (2 * mapped >= reads) return;
  const option = moreSensitiveOption(tiers, hasSkippedTier);
  return `${reads - mapped} of ${reads} reads are unmapped. The reference may be wrong, or the ` +
    "reads may be mostly host DNA, another organism, adapters or low-complexity sequence; to " +
    "check, search a few unmapped reads with NCBI BLAST" +
    (option ? `. If the sample is highly diverged from the reference, try ${option}` : "");
}

/**
 * The option that makes the search one step more sensitive, unless it is already at its most. A run
 * has one tier only under a preset that is a single blastn search, and a tblastx tier only under
 * `--preset translated`.
 */
function moreSensitiveOption(tiers: readonly Tier[], hasSkippedTier: boolean): string | undefined {
  if (hasSkippedTier) return "--all-tiers";
  if (tiers.length === 1) return "--preset auto, without extra blastn arguments";
  return tiers.some(({ program }) => program === "tblastx") ? undefined : "--preset translated";
}
