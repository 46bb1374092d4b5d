import { fivePrimeEnd, templateLength } from "../../../model/hit.ts";
import { firstIndex } from "../first_index.ts";
import { compareSides, type Ranking, type Side } from "./ranking.ts";

/** Up to this many combinations, trying each is quicker than sorting. */
const FEW_COMBINATIONS = 64;
const SPANS_PER_TEMPLATE = 3;

/**
 * Offers each combination of two mates' hits on one reference that is short enough, and returns
 * how many there are. `maxLength` replaces the rule of three times the longer span.
 */
export function combineMates(
  firsts: readonly Side[],
  seconds: readonly Side[],
  maxLength: number | undefined,
  ranking: Ranking,
): number {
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

/** Looks only at the hits within reach of each other, so the cost is that of what is kept. */
function combineByWindows(
  firsts: readonly Side[],
  seconds: readonly Side[],
  reach: (side: Side) => number,
  ranking: Ranking,
): number {
  const placedFirsts = firsts.toSorted((a, b) => place(a) - place(b));
  const placedSeconds = seconds.toSorted((a, b) => place(a) - place(b));
  const idealSecond = seconds.reduce((ideal, second) => ({
    hit: undefined,
    evalue: Math.min(ideal.evalue, second.evalue),
    bits: Math.max(ideal.bits, second.bits),
    order: Math.min(ideal.order, second.order),
  }));
  let count = 0;

  // Best first, so that under a limit most windows need only be counted.
  for (const first of firsts.toSorted(compareSides)) {
    const [from, to] = within(placedSeconds, place(first), reach(first));
    count += to - from;
    if (!ranking.admits(first, idealSecond)) continue;
    for (let i = from; i < to; i++) ranking.offer(first, placedSeconds[i]);
  }

  // What is left are combinations that only the second mate's span allows.
  const shortestReach = firsts.reduce((least, first) => Math.min(least, reach(first)), Infinity);
  for (const second of seconds) {
    if (reach(second) <= shortestReach) continue;
    const [from, to] = within(placedFirsts, place(second), reach(second));
    const [doneFrom, doneTo] = within(placedFirsts, place(second), shortestReach);
    for (let i = from; i < to; i++) {
      if (i === doneFrom && (i = doneTo) === to) break;
      const first = placedFirsts[i];
      if (templateLength(first.hit!, second.hit!) <= reach(first)) continue;
      ranking.offer(first, second);
      count++;
    }
  }
  return count;
}

function place(side: Side): number {
  return fivePrimeEnd(side.hit!);
}

/** The range of `placed` that makes a template of at most `length` with a 5' end at `center`. */
function within(placed: readonly Side[], center: number, length: number): [number, number] {
  return [
    firstIndex(placed, (side) => place(side) > center - length),
    firstIndex(placed, (side) => place(side) >= center + length),
  ];
}
