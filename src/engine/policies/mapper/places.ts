import { type Hit, querySpan, sharedBases } from "../../../model/hit.ts";
import { SIGNIFICANT_EVALUE } from "../../../model/hsp.ts";
import { sortFew } from "../../../model/sort_few.ts";
import {
  bestBits,
  bitsAt,
  countEdits,
  type Edits,
  likeliestLevel,
} from "../../alignment/levels.ts";
import { CERTAIN_BITS, chanceOf } from "../../alignment/significance.ts";
import type { MatchedRead } from "../../join/matched.ts";

/** A place where a read may belong. */
export interface Place {
  readonly hit: Hit;
  /** Missing where the bases are not the evidence, and the search's own score has to do. */
  readonly edits: Edits | undefined;
  /** The expected number of chance hits as good as this one. */
  readonly chance: number;
  readonly isRescued: boolean;
  /** Settles ties, so that reads spread evenly over the copies of a repeat. */
  readonly lot: number;
  /** The evidence for the place. `rankPlaces` puts all of a read's on one scale. */
  bits: number;
  /** How likely the read's bases are here, where its best place has 1. */
  weight: number;
  /** How well the mate's places bear this one out. */
  support: number;
}

/** What is the same for all places of a template. */
export interface PlaceContext {
  readonly seed: number;
  /** The bases of the reference. */
  readonly searched: number;
  /** Whether hits are whole alignments, of which the search's e-values no longer speak. */
  readonly isRealigned: boolean;
}

/** A short read cannot be very significant, so one that aligns whole needs to be less so. */
const WHOLE_READ_CHANCE = 0.01;
/** The shortest primers and microRNAs. An exact match of one is kept, and MAPQ tells its worth. */
const MIN_EXACT_READ = 16;

export function placeOf(
  hit: Hit,
  read: Pick<MatchedRead, "bases" | "length">,
  isRescued: boolean,
  { seed, searched, isRealigned }: PlaceContext,
): Place {
  let lot = Math.imul(seed ^ hit.start ^ hit.reference << 20, 0x9e3779b1);
  lot = Math.imul(lot ^ lot >>> 15, 0x85ebca6b);
  lot = (lot ^ lot >>> 13) >>> 2;
  const translation = hit.notes?.translation;
  const edits = hit.md && !translation ? countEdits(hit) : undefined;
  const bits = edits
    ? bestBits(edits)
    : translation?.bits ?? hit.bitScore ?? hit.columns - 2 * hit.editDistance;
  const isOurs = isRealigned && hit.md !== undefined;
  let chance = isOurs ? undefined : hit.evalue;
  chance ??= edits && bits < CERTAIN_BITS
    ? chanceOf(hit, read.bases, read.length, searched)
    : read.length * searched * 2 ** -bits;
  // The e-value of a translated HSP knows its composition, but may be that of several frames.
  if (isOurs && translation) {
    chance = Math.max(chance, (hit.evalue ?? 0) * 2 ** ((hit.bitScore ?? bits) - bits));
  }
  return { hit, edits, chance, isRescued, lot, bits, weight: 0, support: 1 };
}

/** Whether a place is worth a line on its own evidence. */
export function isCredible({ hit, chance }: Place, readLength: number): boolean {
  if (chance <= SIGNIFICANT_EVALUE) return true;
  return querySpan(hit) === readLength &&
    (chance <= WHOLE_READ_CHANCE || hit.editDistance === 0 && readLength >= MIN_EXACT_READ);
}

/** The best of a read's hits that is worth a line on its own evidence. */
export function bestCredibleHit(
  hits: readonly Hit[],
  bases: Uint8Array,
  searched: number,
  isRealigned: boolean,
): Hit | undefined {
  const [read, context] = [{ bases, length: bases.length }, { seed: 0, searched, isRealigned }];
  const places = hits.map((hit) => placeOf(hit, read, false, context));
  return sortFew(places, comparePlaces).find((place) => isCredible(place, bases.length))?.hit;
}

export function comparePlaces(a: Place, b: Place): number {
  return b.bits - a.bits || a.lot - b.lot;
}

/**
 * Scores all places of a read alike, as suits its best one, and sorts them. At an error rate e, a
 * mismatch has odds of 3(1 - e) / e against it: it says much of a clean read, little of a diverged one.
 */
export function rankPlaces(places: Place[], readLength: number): void {
  if (places.length < 2) return;
  const best = places.reduce((a, b) => comparePlaces(a, b) <= 0 ? a : b).edits;
  if (best && places.every(({ edits }) => edits)) {
    const level = likeliestLevel(best);
    const errors = best.mismatches + best.gapOpens;
    const rate = Math.min((errors + 1) / (errors + best.matches + 1), 0.5);
    const worth = Math.log2(3 * (1 - rate) / rate) /
      ((level.match + level.mismatch) * level.bitsPerPoint);
    for (const place of places) {
      const ends = Number(place.hit.queryStart === 1) + Number(place.hit.queryEnd === readLength);
      place.bits = worth *
        (bitsAt(place.edits!, level) + ends * level.endBonus * level.bitsPerPoint);
    }
  }
  sortFew(places, comparePlaces);
}

/** Whether two hits compete for the same bases of the read: over half of the shorter one. */
export function competes(a: Hit, b: Hit): boolean {
  return 2 * sharedBases(a, b) > Math.min(querySpan(a), querySpan(b));
}
