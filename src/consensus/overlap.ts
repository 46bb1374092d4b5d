import { WORD, wordsOf } from "./words.ts";

/** Two extensions of up to a kilobase, and some of their contigs. */
const MAX_OVERLAP = 3000;
/** These make 20 bases, which two stretches of that size share by chance one time in 100,000. */
const MIN_WORDS = 9;
/** Two reads with a twentieth of errors each still share this many of their words. */
const MIN_WORD_SHARE = 0.15;
/** How far the indels of such reads move the diagonal. */
const DRIFT = 30;
/** The tip of a contig rests on one read, and may be wrong for so many bases. */
const LOOSE_TIP = 40;

/** One point in the overlap of two contigs, as an offset into each. */
export interface Joint {
  readonly left: number;
  readonly right: number;
}

/** Where the end of `left` overlaps the start of `right`, or one holds the other, if anywhere. */
export function findOverlap(left: string, right: string): Joint | undefined {
  const offsetOf = new Map<string, number | undefined>();
  wordsOf(right.slice(0, MAX_OVERLAP)).forEach((word, at) => {
    // A word that recurs tells no diagonal.
    offsetOf.set(word, offsetOf.has(word) ? undefined : at);
  });
  const skipped = Math.max(0, left.length - MAX_OVERLAP);
  const matches = wordsOf(left.slice(skipped)).flatMap((word, at): Joint[] => {
    const offset = offsetOf.get(word);
    return offset === undefined ? [] : [{ left: skipped + at, right: offset }];
  }).sort((a, b) => diagonalOf(a) - diagonalOf(b));

  let best: Joint[] = [];
  for (let start = 0, end = 1; start < matches.length; start = end++) {
    while (
      end < matches.length && diagonalOf(matches[end]) - diagonalOf(matches[end - 1]) <= DRIFT
    ) end++;
    const cluster = matches.slice(start, end).sort((a, b) => a.left - b.left);
    const [first, last] = [cluster[0], cluster.at(-1)!];
    const reachesEnds = Math.min(first.left, first.right) <= LOOSE_TIP &&
      Math.min(left.length - last.left, right.length - last.right) <= LOOSE_TIP + WORD;
    const isDense =
      cluster.length >= Math.max(MIN_WORDS, MIN_WORD_SHARE * (last.left - first.left));
    if (reachesEnds && isDense && cluster.length > best.length) best = cluster;
  }
  return best[best.length >> 1];
}

function diagonalOf({ left, right }: Joint): number {
  return left - right;
}
