/**
 * Pairs the hits (HSPs) of two mates for the classic policy, which follows the original Blast2Bam.
 * A side is one mate's hit with the scores that rank it, and `ranking` keeps the best combinations
 * offered to it. A hit's reach is the longest template that it allows.
 */

import { fivePrimeEnd, templateLength } from "../../../model/sam/hit.ts";
import { firstIndex } from "../first_index.ts";
import { compareSides, type Ranking, type Side } from "./ranking.ts";

/** Up to this many combinations, trying each is quicker than sorting. */
const FEW_COMBINATIONS = 64;
/** Blast2Bam's default limit on the template length, as a multiple of the longer reference span. */
const SPANS_PER_TEMPLATE = 3;

/**
 * Offers to `ranking` each combination of two mates' hits on one reference sequence whose template
 * is short enough, and returns their number. `maxLength` overrides the default limit.
 */
export function combineMates(
  firsts: readonly Side[],
  seconds: readonly Side[],
  maxLength: number | undefined,
  ranking: Ranking,
): number {
  // The longest template that this hit allows. A combination needs only one of its hits to allow
  // it.
  const reach = ({ hit }: Side): number => {
    return maxLength ?? SPANS_PER_TEMPLATE * (hit!.end - hit!.start + 1);
  };
  if (firsts.length * seconds.length > FEW_COMBINATIONS) {
    return combineByWindows(firsts, seconds, reach, ranking);
  }
  let count = 0;
  for (const first of firsts) {
    for (const second of seconds) {
      if (templateLength(first.hit!, second.hit!) > Math.max(reach(first), reach(second))) continue;
      ranking.offer(first, second);
      count++;
    }
  }
  return count;
}

/**
 * Gives the same result for many hits, without trying all n x m combinations: the hits are sorted
 * by position, and each is combined only with the window of the other mate's hits within its reach.
 */
function combineByWindows(
  firsts: readonly Side[],
  seconds: readonly Side[],
  reach: (side: Side) => number,
  ranking: Ranking,
): number {
  const sortedFirsts = firsts.toSorted((a, b) => positionOf(a) - positionOf(b));
  const sortedSeconds = seconds.toSorted((a, b) => positionOf(a) - positionOf(b));
  // An upper bound on every second mate: if `first` cannot rank even with this, skip its window.
  const idealSecond = seconds.reduce((ideal, second) => ({
    hit: undefined,
    evalue: Math.min(ideal.evalue, second.evalue),
    bits: Math.max(ideal.bits, second.bits),
    order: Math.min(ideal.order, second.order),
  }));
  let count = 0;

  // Best first, so that with --max-secondary most windows only have to be counted.
  for (const first of firsts.toSorted(compareSides)) {
    const [from, to] = within(sortedSeconds, positionOf(first), reach(first));
    count += to - from;
    if (!ranking.admits(first, idealSecond)) continue;
    for (let i = from; i < to; i++) ranking.offer(first, sortedSeconds[i]);
  }

  // Add the combinations that are beyond the first mate's reach, but within the second's.
  const shortestReach = firsts.reduce((least, first) => Math.min(least, reach(first)), Infinity);
  for (const second of seconds) {
    if (reach(second) <= shortestReach) continue;
    const [from, to] = within(sortedFirsts, positionOf(second), reach(second));
    const [doneFrom, doneTo] = within(sortedFirsts, positionOf(second), shortestReach);
    for (let i = from; i < to; i++) {
      if (i === doneFrom && (i = doneTo) === to) break;
      const first = sortedFirsts[i];
      if (templateLength(first.hit!, second.hit!) <= reach(first)) continue;
      ranking.offer(first, second);
      count++;
    }
  }
  return count;
}

/** The position by which hits are sorted: the 5' end, from which template length is measured. */
function positionOf(side: Side): number {
  return fivePrimeEnd(side.hit!);
}

/**
 * The index range of `sorted` that makes a template of at most `length` with a 5' end at `center`.
 */
function within(sorted: readonly Side[], center: number, length: number): [number, number] {
  return [
    firstIndex(sorted, (side) => positionOf(side) > center - length),
    firstIndex(sorted, (side) => positionOf(side) >= center + length),
  ];
}
