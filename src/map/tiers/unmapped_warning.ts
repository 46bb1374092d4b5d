import type { Counts } from "../../pipeline/tally.ts";
import type { Tier } from "./presets.ts";

/** What to tell the user where most reads found no place. */
export function unmappedWarning(
  { reads, mapped }: Counts,
  tiers: readonly Tier[],
  hasSkippedTier: boolean,
): string | undefined {
  if (2 * mapped >= reads) return;
  const next = hasSkippedTier
    ? "--all-tiers"
    : tiers.length === 1
    ? "--preset auto, without options for blastn"
    : tiers.some(({ program }) => program === "tblastx")
    ? undefined
    : "--preset translated";
  return `${
    reads - mapped
  } of ${reads} reads stay unmapped. The reference may be the wrong one, or ` +
    "the reads mostly of a host or another organism, adapters, or simple repeats; search a few at " +
    `NCBI to see${next ? `. If they are only too diverged, try ${next}` : ""}`;
}
