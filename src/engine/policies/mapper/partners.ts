import { fivePrimeEnd, type Hit } from "../../../model/hit.ts";
import { firstIndex } from "../first_index.ts";
import type { Candidate } from "./candidates.ts";
import type { Library } from "./library.ts";

/** More candidates than this in one window are a tandem repeat, where any will do. */
const MAX_PARTNERS = 64;

/** Up to this many, trying each is quicker than sorting. */
const FEW_CANDIDATES = 8;

function keyOf(reference: number, reverse: boolean, position: number): number {
  return (2 * reference + Number(reverse)) * 2 ** 31 + Math.min(Math.max(position, 0), 2 ** 31 - 1);
}

function keyOfCandidate({ hit }: Candidate): number {
  return keyOf(hit.reference, hit.reverse, fivePrimeEnd(hit));
}

/** Makes a search for those of `candidates` that may lie where the mate of a hit belongs. */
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
    if (high === Infinity) return sorted.slice(from, to);
    const surplus = Math.max(0, to - from - MAX_PARTNERS) / 2;
    return sorted.slice(from + Math.floor(surplus), to - Math.ceil(surplus));
  };
}
