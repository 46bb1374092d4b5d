/**
 * Intron lengths and splice signals: the two bases at each end of an intron. Signal costs range
 * from 0 to 1, and callers scale them to their own scores. Positions are 0-based.
 *
 * The spliced aligners use the costs to place each intron, and to infer the transcript's strand. A
 * path is a list of CIGAR operations, and a direction is 1 for rightwards or -1 for leftwards.
 */

import { codeOf, INSERTION, lengthOf, SKIP } from "../../../../model/sam/cigar.ts";
import type { Direction, Path } from "../path.ts";
import type { Sequences } from "../sequences.ts";

export type Strand = "+" | "-";

/** A shorter gap on the reference is a deletion. Almost no organism has shorter introns. */
export const MIN_INTRON = 20;
/** This limit includes 99.9% of human introns. */
export const MAX_INTRON = 500_000;

/**
 * The signals at an intron's left and right end as they read on the reference, for each transcript
 * strand. The canonical one (GT-AG) is first. Most other introns are GC-AG or AT-AC.
 */
const SIGNALS: Record<Strand, { left: string[]; right: string[] }> = {
  "+": { left: ["GT", "GC", "AT"], right: ["AG", "AC"] },
  "-": { left: ["CT", "GT"], right: ["AC", "GC", "AT"] },
};
/** A rare signal is weaker evidence than the canonical one, but better than none. */
const RARE_SIGNAL_COST = 0.6;

/**
 * The cost of one splice site, where the intron runs in `direction` from `site`: 0 for the
 * canonical signal, `RARE_SIGNAL_COST` for a rare one, and 1 for none.
 */
export function signalCost(
  sequences: Sequences,
  site: number,
  direction: Direction,
  strand: Strand,
): number {
  const first = direction > 0 ? site : site - 2;
  const subject = sequences.load(first, first + 2);
  const at = first - sequences.offset;
  const signals = direction > 0 ? SIGNALS[strand].left : SIGNALS[strand].right;
  for (let i = 0; i < signals.length; i++) {
    if (signals[i].charCodeAt(0) === subject[at] && signals[i].charCodeAt(1) === subject[at + 1]) {
      return i === 0 ? 0 : RARE_SIGNAL_COST;
    }
  }
  return 1;
}

/** The total cost of all splice sites in a path that starts at reference `position`. */
export function signalCosts(
  sequences: Sequences,
  position: number,
  path: Path,
  strand: Strand,
): number {
  let cost = 0;
  for (const packed of path) {
    const end = position + (codeOf(packed) === INSERTION ? 0 : lengthOf(packed));
    if (codeOf(packed) === SKIP) {
      cost += signalCost(sequences, position, 1, strand) + signalCost(sequences, end, -1, strand);
    }
    position = end;
  }
  return cost;
}

/**
 * The transcript strand that the splice signals of a path support, or undefined if it is unclear.
 * It is written as the XS tag.
 */
export function strandOf(sequences: Sequences, position: number, path: Path): Strand | undefined {
  const lead = signalCosts(sequences, position, path, "-") -
    signalCosts(sequences, position, path, "+");
  // The strand is unclear unless it leads by at least the cost of one rare signal.
  return Math.abs(lead) < RARE_SIGNAL_COST ? undefined : lead > 0 ? "+" : "-";
}
