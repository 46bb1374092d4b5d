import { fivePrimeEnd, type Hit } from "../../../model/hit.ts";
import type { InsertSize } from "../../../model/insert_size.ts";
import { firstIndex } from "../first_index.ts";
import { mateRange } from "./pair_fit.ts";
import type { Place } from "./places.ts";

/** More places than this in one window are a tandem repeat, where any will do. */
const MAX_PARTNERS = 64;

/** Up to this many, trying each is quicker than sorting. */
const FEW_PLACES = 8;

function keyOf(reference: number, reverse: boolean, position: number): number {
  return (2 * reference + Number(reverse)) * 2 ** 31 + Math.min(Math.max(position, 0), 2 ** 31 - 1);
}

function keyOfPlace({ hit }: Place): number {
  return keyOf(hit.reference, hit.reverse, fivePrimeEnd(hit));
}

/** Makes a search for those of `places` that may lie where the mate of a hit belongs. */
export function partnerSearch(
  places: readonly Place[],
  insert: InsertSize,
): (hit: Hit, mate: number) => readonly Place[] {
  if (places.length <= FEW_PLACES) return () => places;
  const sorted = places.toSorted((a, b) => keyOfPlace(a) - keyOfPlace(b));
  return (hit, mate) => {
    const { reverse, low, high } = mateRange(hit, mate, insert);
    const from = firstIndex(
      sorted,
      (place) => keyOfPlace(place) >= keyOf(hit.reference, reverse, low),
    );
    const to = firstIndex(
      sorted,
      (place) => keyOfPlace(place) > keyOf(hit.reference, reverse, high),
    );
    const surplus = Math.max(0, to - from - MAX_PARTNERS) / 2;
    return sorted.slice(from + Math.floor(surplus), to - Math.ceil(surplus));
  };
}
