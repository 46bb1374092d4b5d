import { WORD, wordsOf } from "./words.ts";

/** Two extensions of up to a kilobase, and some of their contigs. */
const MAX_OVERLAP = 3000;
/** These make 20 bases, which two stretches of that size share by chance one time in 100,000. */
const MIN_WORDS = 9;
/** How far the indels of noisy reads move the diagonal. */
const DRIFT = 30;
/** The tip of a contig rests on one read, and may be wrong for so many bases. */
const LOOSE_TIP = 40;

/** Where the majority passes from one strain of a mixture to another, the two overlap at about 80%. */
const MIN_WORD_SHARE = 0.05;
const MIN_IDENTITY = 0.65;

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
    const reachesEnds = goesOn(left, right, first, -1) && goesOn(left, right, last, 1);
    const isDense =
      cluster.length >= Math.max(MIN_WORDS, MIN_WORD_SHARE * (last.left - first.left));
    if (reachesEnds && isDense && cluster.length > best.length) best = cluster;
  }
  return best[best.length >> 1];
}

function diagonalOf({ left, right }: Joint): number {
  return left - right;
}

/** Whether the two stay alike from a match on, up to the tip of the one that ends first. */
function goesOn(left: string, right: string, match: Joint, step: number): boolean {
  const room = step < 0
    ? Math.min(match.left, match.right)
    : Math.min(left.length - match.left, right.length - match.right) - WORD;
  if (room <= LOOSE_TIP) return true;
  const skipped = step < 0 ? -1 : WORD;
  let matches = 0;
  for (let i = 0; i < room; i++) {
    if (left[match.left + skipped + step * i] === right[match.right + skipped + step * i]) {
      matches++;
    }
  }
  return matches >= MIN_IDENTITY * room;
}
