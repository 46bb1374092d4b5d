import { fivePrimeEnd, type Hit, templateLength } from "../../../model/hit.ts";
import type { InsertSize, Orientation } from "../../../model/insert_size.ts";

/** A normal library has 1 pair in 16,000 further than this many deviations from its mean. */
const MAX_DEVIATIONS = 4;

/** The strand of a fitting mate, and the range of its 5' end. */
export interface MateRange {
  readonly reverse: boolean;
  readonly low: number;
  readonly high: number;
}

export function orientationOf(first: Hit, second: Hit): Orientation {
  const isAhead = (fivePrimeEnd(second) - fivePrimeEnd(first)) * (first.reverse ? -1 : 1) >= 0;
  if (first.reverse === second.reverse) return isAhead ? "ff" : "rr";
  return isAhead ? "fr" : "rf";
}

/** How many places there are for the 5' end of a fitting mate. */
export function rangeWidth({ sd }: InsertSize): number {
  return 2 * MAX_DEVIATIONS * sd;
}

/** Where the other mate belongs, given a hit of mate `mate`. */
export function mateRange(
  hit: Hit,
  mate: number,
  { mean, sd, orientation }: InsertSize,
): MateRange {
  const isSameStrand = orientation === "ff" || orientation === "rr";
  const isAhead = isSameStrand ? (orientation === "ff") === (mate === 0) : orientation === "fr";
  const nearest = Math.max(1, Math.ceil(mean - MAX_DEVIATIONS * sd)) - 1;
  const furthest = Math.floor(mean + MAX_DEVIATIONS * sd) - 1;
  const from = fivePrimeEnd(hit);
  const reverse = hit.reverse === isSameStrand;
  return isAhead === hit.reverse
    ? { reverse, low: from - furthest, high: from - nearest }
    : { reverse, low: from + nearest, high: from + furthest };
}

/** The normal density of the template length, exp(-z^2 / 2): 1 at the mean, 0 for a discordant pair. */
export function pairFit(hit: Hit, mate: number, other: Hit, insert: InsertSize): number {
  const { reverse, low, high } = mateRange(hit, mate, insert);
  const place = fivePrimeEnd(other);
  if (other.reference !== hit.reference || other.reverse !== reverse) return 0;
  if (place < low || place > high) return 0;
  return Math.exp(-(((templateLength(hit, other) - insert.mean) / insert.sd) ** 2) / 2);
}

/** Whether the hits of two mates share over half of the shorter one's reference bases. */
export function overlapsMate(hit: Hit, other: Hit): boolean {
  const shared = Math.min(hit.end, other.end) - Math.max(hit.start, other.start);
  return hit.reference === other.reference &&
    2 * shared > Math.min(hit.end - hit.start, other.end - other.start);
}
