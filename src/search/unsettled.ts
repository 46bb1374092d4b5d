import { countEdits } from "../engine/alignment/scoring_schemes.ts";
import { longInsertionsOf } from "../engine/alignment/whole/long_insertions.ts";
import { type Hit, type QueryRange, querySpan } from "../model/hit.ts";

/** Up to this length a read is searched whole, and from here on only where it is unexplained. */
const LONG_READ = 500;
/** With so many seeds to expect, one place in a thousand has none. */
const SURE_SEEDS = 7;
/** A shorter stretch has no room for a diverged alignment that is significant. */
const MIN_STRETCH = 40;

/**
 * The stretches of a read where a more sensitive search could find a better place than `hits`. They
 * are of one that finds every run of `word` matches.
 */
export function unsettledStretches(
  length: number,
  hits: readonly Hit[],
  word: number,
): QueryRange[] {
  if (length <= LONG_READ) {
    const isSettled = hits.some((hit) =>
      hidesNoBetter(length, errorsOf(hit) + length - querySpan(hit), word)
    );
    return isSettled ? [] : [{ queryStart: 1, queryEnd: length }];
  }
  const explained = hits.filter((hit) => hidesNoBetter(querySpan(hit), errorsOf(hit), word))
    .flatMap((hit) => between(longInsertionsOf(hit), hit, 1));
  return between(explained, { queryStart: 1, queryEnd: length }, MIN_STRETCH);
}

function errorsOf(hit: Hit): number {
  if (hit.editDistance <= 1) return hit.editDistance;
  const { mismatches, gapOpens } = countEdits(hit);
  return mismatches + gapOpens;
}

/**
 * Whether any locus with fewer errors (or with one) must have had a seed. By the pigeonhole principle,
 * e errors leave a run of (length - e) / (e + 1) matches. A long read has e(1 - e / length)^word such
 * runs on average, and with `SURE_SEEDS` to expect, none is found with probability exp(-7).
 */
function hidesNoBetter(length: number, errors: number, word: number): boolean {
  const fewer = Math.max(1, errors - 1);
  return Math.ceil((length - fewer) / (fewer + 1)) >= word ||
    errors * (1 - errors / length) ** word >= SURE_SEEDS;
}

/** What `ranges` leave of `whole`, in stretches of `least` bases or more. */
function between(ranges: QueryRange[], whole: QueryRange, least: number): QueryRange[] {
  const left: QueryRange[] = [];
  let next = whole.queryStart;
  const after = { queryStart: whole.queryEnd + 1, queryEnd: whole.queryEnd };
  for (
    const { queryStart, queryEnd } of [...ranges.sort((a, b) => a.queryStart - b.queryStart), after]
  ) {
    if (queryStart - next >= least) left.push({ queryStart: next, queryEnd: queryStart - 1 });
    next = Math.max(next, queryEnd + 1);
  }
  return left;
}
