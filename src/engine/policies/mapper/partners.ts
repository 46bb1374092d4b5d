/**
 * Finds the alignments of a read that could pair with a given alignment of its mate. This avoids
 * testing every combination when both mates lie in repeats.
 *
 * A candidate is a scored alignment (hit) of a read, and `library` models the orientation and
 * insert size of concordant pairs.
 */

import { fivePrimeEnd, type Hit } from "../../../model/sam/hit.ts";
import { firstIndex } from "../first_index.ts";
import type { Candidate } from "./candidates.ts";
import type { Library } from "./library.ts";

/**
 * The most candidates to return. More in one window indicate a tandem repeat, where any will do.
 */
const MAX_PARTNERS = 64;

/** With up to this many candidates, testing each is faster than sorting them. */
const FEW_CANDIDATES = 8;

/**
 * A number that sorts by reference sequence, then strand, then position. Positions are clamped to
 * 31 bits, the range that SAM allows.
 */
function keyOf(reference: number, reverse: boolean, position: number): number {
  return (2 * reference + Number(reverse)) * 2 ** 31 + Math.min(Math.max(position, 0), 2 ** 31 - 1);
}

/** The sort key of a candidate's 5' end, which is the end that the library's ranges refer to. */
function keyOfCandidate({ hit }: Candidate): number {
  return keyOf(hit.reference, hit.reverse, fivePrimeEnd(hit));
}

/**
 * Returns a function that, given a hit of mate number `mate`, lists the `candidates` of the other
 * mate that may be concordant with it. The list can include others, so callers must test the fit.
 */
export function partnerSearch(
  candidates: readonly Candidate[],
  library: Library,
): (hit: Hit, mate: number) => readonly Candidate[] {
  if (candidates.length <= FEW_CANDIDATES) return () => candidates;
  const sorted = candidates.toSorted((a, b) => keyOfCandidate(a) - keyOfCandidate(b));
  return (hit, mate) => {
    const { reverse, low, high } = library.widestRange(hit, mate);
    const from = firstIndex(
      sorted,
      (candidate) => keyOfCandidate(candidate) >= keyOf(hit.reference, reverse, low),
    );
    const to = firstIndex(
      sorted,
      (candidate) => keyOfCandidate(candidate) > keyOf(hit.reference, reverse, high),
    );
    // The range is unbounded near the origin of a circle, and is then not trimmed. Any other range
    // keeps its middle `MAX_PARTNERS` candidates.
    if (high === Infinity) return sorted.slice(from, to);
    const surplus = Math.max(0, to - from - MAX_PARTNERS) / 2;
    return sorted.slice(from + Math.floor(surplus), to - Math.ceil(surplus));
  };
}
