import { isSamePlace, querySpan } from "../../../model/hit.ts";
import { MAX_MAPQ } from "../policy.ts";
import { competes, type Place } from "./places.ts";

/** A read that is from the reference seldom has so poor a hit that chance could match it. */
const READS_PER_POOR_HIT = 10;

/** The odds that a place is chance. A whole, exact hit is as good as its read allows. */
export function doubtOf({ hit, chance }: Place, readLength: number): number {
  return hit.editDistance === 0 && querySpan(hit) === readLength
    ? chance
    : chance * READS_PER_POOR_HIT;
}

/**
 * The MAPQ of `chosen`: the share of all belief that goes to its rivals. `chanceSupport` weighs one
 * more rival, which stands for the read not being from the reference at all.
 */
export function mappingQuality(
  chosen: Place,
  places: readonly Place[],
  chanceSupport: number,
): number {
  let rivals = chanceSupport;
  for (const place of places) {
    if (
      place === chosen || !competes(place.hit, chosen.hit) || isSamePlace(place.hit, chosen.hit)
    ) continue;
    rivals += 2 ** (place.bits - chosen.bits) * place.support;
  }
  return Math.min(MAX_MAPQ, Math.round(10 * Math.log10(1 + chosen.support / rivals)));
}
