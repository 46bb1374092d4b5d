/**
 * Writes warnings, progress and the closing summary to standard error.
 *
 * An HSP is one local alignment as the search reported it. A tier is one search stage of `map`;
 * later tiers are more sensitive, and get only the reads that are still in doubt. A rescued mate is
 * one that was aligned by searching near its partner. A mixed site is a position where a second
 * allele has at least 20% of the reads.
 */

import { encodeText } from "../model/util/ascii.ts";
import { counted, countedPhrases } from "../model/util/counted.ts";
import { type Genome, unknownBases } from "../model/genome.ts";
import type { Summary } from "../model/summary.ts";
import { writeAllSync } from "../system/pipes.ts";

const CLEAR_LINE = "\r\x1b[K";

/** A bare "short" could be taken for a short search. */
const TIER_LABELS: Readonly<Record<string, string>> = { short: "for short reads" };

let isProgressShown = false;

/** Prints one line, replacing the progress line if one is shown. */
export function say(message: string): void {
  write(`${isProgressShown ? CLEAR_LINE : ""}blast2bam: ${message.replace(/\p{Cc}+/gu, " ")}\n`);
  isProgressShown = false;
}

export function warn(message: string): void {
  say(`warning: ${message}`);
}

/** Shows a progress line, which the next message overwrites. */
export function sayInPassing(message: string): void {
  isProgressShown = true;
  write(`${CLEAR_LINE}blast2bam: ${message}`);
}

/** Prints the closing summary: how many reads were mapped, and what was dropped and why. */
export function saySummary(summary: Summary): void {
  const { reads, pairs, mapped, rescued, lines, insertSize, dropped } = summary;
  say([
    counted(reads, "read") + (pairs > 0 ? ` in ${counted(pairs, "pair")}` : ""),
    `${mapped} mapped (${(100 * mapped / (reads || 1)).toFixed(1)}%)`,
    ...countedPhrases([[rescued, "mate", "rescued"]]),
    `${counted(lines, "record")} written`,
  ].join(", "));
  const tiers = Object.entries(summary.tiers ?? {})
    .map(([name, count]) => `${TIER_LABELS[name] ?? name} ${count}`);
  if (tiers.length > 0) say(`reads mapped by each search tier: ${tiers.join(", ")}`);
  if (insertSize) {
    say(
      `insert size ${insertSize.mean}, SD ${insertSize.sd}, orientation ${insertSize.orientation}`,
    );
  }
  const losses = countedPhrases([
    [dropped.shortHsps, "HSP", "below the minimum length"],
    [dropped.distantPairs, "pair", "over the maximum template length"],
    [dropped.surplusSecondaries, "secondary alignment", "over --max-secondary"],
    [dropped.filteredLines, "record", "by -f, -F or -q"],
  ]);
  if (losses.length > 0) say(`dropped ${losses.join(", ")}`);
}

/** Prints the closing summary of `consensus`: how many reads were used, and each genome. */
export function sayConsensus({ reads, mapped }: Summary, genomes: readonly Genome[]): void {
  say(`${counted(reads, "read")}, ${mapped} mapped (${(100 * mapped / (reads || 1)).toFixed(1)}%)`);
  for (const genome of genomes) {
    const { name, length, completeness, identity, meanDepth, reference, mixedSites } = genome;
    say(
      `${name}: ${length} bases, ${unknownBases(genome)} N, ${completeness}% complete, ` +
        `mean depth ${meanDepth}, ${identity}% identical to reference ${reference}, ` +
        counted(mixedSites.length, "mixed site"),
    );
  }
}

/**
 * Writes to standard error synchronously, so that messages keep their order and precede the exit.
 */
function write(text: string): void {
  try {
    writeAllSync(Deno.stderr, encodeText(text));
  } catch {
    // Standard error is closed. Losing a message is no reason to fail the run.
  }
}
