import { DIFFERENT, EQUAL } from "../../../model/cigar.ts";
import type { Hit } from "../../../model/hit.ts";
import { bitsOf, BLASTN_SCORING, type ColumnCounts, scoreOf } from "../../alignment/scoring.ts";

/** A place where a read may belong. */
export interface Place {
  readonly hit: Hit;
  readonly bits: number;
  readonly isRescued: boolean;
  /** Settles ties, so that reads spread evenly over the copies of a repeat. */
  readonly lot: number;
  /** How likely the read's bases are here, where its best place has 1. */
  weight: number;
  /** How well the mate's places bear this one out. */
  support: number;
}

export function placeOf(hit: Hit, bits: number, isRescued: boolean, seed: number): Place {
  let lot = Math.imul(seed ^ hit.start ^ hit.reference << 20, 0x9e3779b1);
  lot = Math.imul(lot ^ lot >>> 15, 0x85ebca6b);
  return { hit, bits, isRescued, lot: (lot ^ lot >>> 13) >>> 2, weight: 0, support: 1 };
}

export function comparePlaces(a: Place, b: Place): number {
  return b.bits - a.bits || a.lot - b.lot;
}

export function bitsOfHit(hit: Hit): number {
  return hit.bitScore ?? bitsOfEdits(hit);
}

/** The bit score that `-task blastn` would give the alignment. */
export function bitsOfEdits(hit: Hit): number {
  return bitsOf(scoreOf(countsOf(hit), BLASTN_SCORING));
}

export function countsOf({ cigar }: Hit): ColumnCounts {
  const counts = { matches: 0, mismatches: 0, gapOpens: 0, gapColumns: 0 };
  for (const packed of cigar) {
    if ((packed & 15) === EQUAL) counts.matches += packed >>> 4;
    else if ((packed & 15) === DIFFERENT) counts.mismatches += packed >>> 4;
    else {
      counts.gapOpens++;
      counts.gapColumns += packed >>> 4;
    }
  }
  return counts;
}

/** Whether two hits compete for the same bases of the read: over half of the shorter one. */
export function competes(a: Hit, b: Hit): boolean {
  const shared = Math.min(a.queryEnd, b.queryEnd) - Math.max(a.queryStart, b.queryStart) + 1;
  return 2 * shared > Math.min(a.queryEnd - a.queryStart, b.queryEnd - b.queryStart) + 1;
}

/** Whether two hits put one end of the read on the same base, and so differ only in detail. */
export function isSamePlace(a: Hit, b: Hit): boolean {
  if (a.reference !== b.reference || a.reverse !== b.reverse) return false;
  const [atStart, atEnd] = [a.queryStart - b.queryStart, a.queryEnd - b.queryEnd];
  return a.reverse
    ? a.end - b.end === -atStart || a.start - b.start === -atEnd
    : a.start - b.start === atStart || a.end - b.end === atEnd;
}
