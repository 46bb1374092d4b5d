import { SIGNIFICANT_EVALUE } from "../../../model/hsp.ts";
import type { InsertSize } from "../../../model/insert_size.ts";
import type { MatchedRead } from "../../join/matched.ts";
import { pairFit, rangeWidth } from "./pair_fit.ts";
import { partnerSearch } from "./partners.ts";
import { isCredible, type Place } from "./places.ts";

/** Two chances that multiply to p do so about ten times as often as p says, at these sizes. */
const WAYS_TO_MULTIPLY = 10;

/**
 * The places of each read that chance does not explain. Beside a mate a read had far fewer places to
 * choose from, so two weak hits that fit can vouch for each other.
 */
export function crediblePlaces(
  mates: readonly Place[][],
  reads: readonly MatchedRead[],
  insert: InsertSize,
  searched: number,
): Place[][] {
  const windowShare = Math.min(1, rangeWidth(insert) / (2 * searched));
  return mates.map((places, mate) => {
    const { length } = reads[mate];
    if (places.every((place) => isCredible(place, length))) return places;
    const partnersOf = partnerSearch(mates[1 - mate] ?? [], insert);
    return places.filter((place) =>
      isCredible(place, length) ||
      place.chance * windowShare <= SIGNIFICANT_EVALUE &&
        partnersOf(place.hit, mate).some((partner) =>
          pairFit(place.hit, mate, partner.hit, insert) > 0 &&
          WAYS_TO_MULTIPLY * place.chance * partner.chance * windowShare <= SIGNIFICANT_EVALUE
        )
    );
  });
}
