/** Everything that goes to standard error. */

import { encodeText } from "../model/ascii.ts";
import { counted, countedPhrases } from "../model/counted.ts";
import { type Genome, unknownBases } from "../model/genome.ts";
import type { Summary } from "../model/summary.ts";
import { writeAllSync } from "../system/pipes.ts";

const CLEAR_LINE = "\r\x1b[K";

let isProgressShown = false;

export function say(message: string): void {
  write(`${isProgressShown ? CLEAR_LINE : ""}blast2bam: ${message.replace(/\p{Cc}+/gu, " ")}\n`);
  isProgressShown = false;
}

export function warn(message: string): void {
  say(`warning: ${message}`);
}

/** Shows a line that the next one replaces. */
export function sayInPassing(message: string): void {
  isProgressShown = true;
  write(`${CLEAR_LINE}blast2bam: ${message}`);
}

export function saySummary(summary: Summary): void {
  const { reads, pairs, mapped, rescued, lines, insertSize, dropped } = summary;
  say([
    counted(reads, "read") + (pairs > 0 ? ` in ${counted(pairs, "pair")}` : ""),
    `${mapped} mapped (${(100 * mapped / (reads || 1)).toFixed(1)}%)`,
    ...countedPhrases([[rescued, "mate", "rescued"]]),
    `${counted(lines, "line")} written`,
  ].join(", "));
  const tiers = Object.entries(summary.tiers ?? {}).map((entry) => entry.join(" "));
  if (tiers.length > 0) say(`placed by tier: ${tiers.join(", ")}`);
  if (insertSize) {
    say(`insert size ${insertSize.mean}, SD ${insertSize.sd}, ${insertSize.orientation}`);
  }
  const losses = countedPhrases([
    [dropped.shortHsps, "HSP", "as too short"],
    [dropped.distantPairs, "pair", "as too far apart"],
    [dropped.surplusSecondaries, "secondary candidate", "past the limit"],
    [dropped.filteredLines, "line", "by filter"],
  ]);
  if (losses.length > 0) say(`dropped ${losses.join(", ")}`);
}

export function sayGenome(genome: Genome): void {
  const { name, length, identity, meanDepth } = genome;
  say(
    `${name}: ${length} bases, ${
      unknownBases(genome)
    } N, depth ${meanDepth}, ${identity}% identical to its reference`,
  );
}

function write(text: string): void {
  try {
    writeAllSync(Deno.stderr, encodeText(text));
  } catch {
    // Nobody is listening, and the data matters more than the message.
  }
}
