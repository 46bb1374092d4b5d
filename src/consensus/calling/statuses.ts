/**
 * The status of each position of a draft (the working sequence), judged from its pileup column:
 * called, or the reason why it is N. A base's vote, from 0 to 1, is how much it counts given its
 * quality. An island is a covered stretch between two gaps in coverage.
 *
 * The pileup has three depths: `aligned` counts all reads, `covering` counts fragments without
 * their primers and doubtful ends, and `usable` counts those of the latter with sufficient quality.
 */

import { UNKNOWN_REASONS, type UnknownReason } from "../../model/genome.ts";
import { BASE_CODE, N, NO_BASE } from "../../model/sequence/nucleotides.ts";
import { type Interval, runsWhere } from "../sequence.ts";
import type { Structure } from "../structure/resolve_structure.ts";
import type { DraftPileup } from "./pileup.ts";

/** The status of a called base. Any other is 1 + the index of its reason in `UNKNOWN_REASONS`. */
export const CALLED = 0;
/** The least mean vote of the fewest reads that may call a base: that of quality 10. */
const MIN_MEAN_VOTE = 0.5;
/**
 * A covered island needs this many bases beside its longest homopolymer. A shorter one is only
 * where the ends of a few reads overlap, or where any poly-A aligns.
 */
const MIN_ISLAND_BASES = 12;
/** A gap is unresolved if reads leave the draft within this many bases of it. */
const UNRESOLVED_REACH = 30;

/** The status code of a position that is N for this reason. */
export function statusOf(reason: UnknownReason): number {
  return 1 + UNKNOWN_REASONS.indexOf(reason);
}

/**
 * The status of each position. Short islands count as low depth. Low depth then becomes "primer
 * only" where just primers align, and "unresolved" beside a dead end: a place where reads are
 * clipped and none aligns across. Contested tips, the ends of a genome at which the reads disagree,
 * are unresolved too.
 */
export function columnStatuses(
  pileup: DraftPileup,
  { deadEnds, contestedTips }: Structure,
  primerSites: readonly Interval[],
  minDepth: number,
): Uint8Array {
  const { bases, aligned, covering } = pileup;
  const statuses = bases.map((_, position) => {
    const reason = columnDoubt(pileup, position, minDepth);
    return reason ? statusOf(reason) : CALLED;
  });
  const islands = runsWhere(bases.length, (position) => covering[position] >= minDepth);
  const shortIslands = islands.filter(({ start, end }) =>
    end - start - longestHomopolymer(bases.subarray(start, end)) < MIN_ISLAND_BASES
  );
  for (const { start, end } of shortIslands) statuses.fill(statusOf("low depth"), start, end);

  const isShallow = (position: number): boolean => statuses[position] === statusOf("low depth");
  for (const { start, end } of primerSites) {
    for (let position = start; position < end; position++) {
      if (isShallow(position) && aligned[position] >= minDepth) {
        statuses[position] = statusOf("primer only");
      }
    }
  }
  const realDeadEnds = deadEnds.filter((edge) =>
    shortIslands.every(({ start, end }) =>
      edge < start - UNRESOLVED_REACH || edge > end + UNRESOLVED_REACH
    )
  );
  const unresolved = runsWhere(bases.length, isShallow).filter(({ start, end }) => {
    // An insertion that is assembled only in part ends in a short run of N.
    const isSeparator = end - start <= 2 * UNRESOLVED_REACH &&
      bases.subarray(start, end).includes(N);
    return isSeparator ||
      realDeadEnds.some((edge) =>
        Math.min(Math.abs(edge - start), Math.abs(edge - end)) <= UNRESOLVED_REACH
      );
  });
  for (const { start, end } of [...unresolved, ...contestedTips]) {
    statuses.fill(statusOf("unresolved"), start, end);
  }
  return statuses;
}

/**
 * Why the column alone does not call the draft's base, if it does not. "unresolved" means that the
 * draft has N there, and "tie" that another base has at least as many reads as the draft's.
 */
function columnDoubt(
  pileup: DraftPileup,
  position: number,
  minDepth: number,
): UnknownReason | undefined {
  const code = BASE_CODE[pileup.bases[position]];
  if (pileup.covering[position] < minDepth) return "low depth";
  if (pileup.usable[position] < minDepth || pileup.votes[position] < MIN_MEAN_VOTE * minDepth) {
    return "low quality";
  }
  if (code === NO_BASE) return "unresolved";
  return pileup.isMajority(position) ? undefined : "tie";
}

function longestHomopolymer(bases: Uint8Array): number {
  let longest = 0;
  for (let start = 0, end = 1; start < bases.length; start = end++) {
    while (bases[end] === bases[start]) end++;
    longest = Math.max(longest, end - start);
  }
  return longest;
}
