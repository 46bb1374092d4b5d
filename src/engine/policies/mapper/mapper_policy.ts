import type { Hit } from "../../../model/hit.ts";
import { SIGNIFICANT_EVALUE } from "../../../model/hsp.ts";
import type { InsertSize } from "../../../model/insert_size.ts";
import { sortFew } from "../../../model/sort_few.ts";
import type { Aligner } from "../../alignment/whole/aligner.ts";
import type { MatchedRead } from "../../join/matched.ts";
import { hashName } from "../../join/read_names.ts";
import type { ReferenceTable } from "../../reference/reference_table.ts";
import type { Decision, Placement, Policy } from "../policy.ts";
import { choosePair, STRAY_FIT } from "./choose_pair.ts";
import { doubtOf, mappingQuality } from "./confidence.ts";
import { crediblePlaces } from "./credible_places.ts";
import { pairFit } from "./pair_fit.ts";
import { comparePlaces, competes, type Place, placeOf, rankPlaces } from "./places.ts";
import { rescueMate } from "./rescue.ts";

export interface MapperOptions {
  readonly reference: ReferenceTable;
  readonly insertSize: InsertSize;
  /** Mates are rescued only where there is one. */
  readonly aligner: Aligner | undefined;
  /** Whether the hits are whole alignments, rather than HSPs. */
  readonly isRealigned: boolean;
  /** Keep the hits that may be chance too. */
  readonly keepsAll: boolean;
  /** The fewest columns of a line. */
  readonly minLength: number;
  readonly maxSecondary: number;
}

export const DEFAULT_MAX_SECONDARY = 5;
/** Each part lists all others, so the output grows with the square of their number. */
const MAX_PARTS = 1000;

/** What a user of a read mapper expects: one best place, a MAPQ, proper pairs and split reads. */
export function mapperPolicy(options: MapperOptions): Policy {
  const { reference, insertSize, aligner, isRealigned, minLength } = options;
  const rescue = aligner && { reference, insertSize, aligner };
  return ({ name, reads }) => {
    const context = { seed: hashName(name) | 0, searched: reference.totalLength, isRealigned };
    const placesOf = (hits: readonly Hit[], mate: number, isRescued: boolean): Place[] => {
      const places: Place[] = [];
      for (const hit of hits) {
        if (hit.columns >= minLength) places.push(placeOf(hit, reads[mate], isRescued, context));
      }
      return sortFew(places, comparePlaces);
    };
    let mates = reads.map(({ hits }, mate) => placesOf(hits, mate, false));
    if (mates.length === 2 && rescue) {
      mates = mates.map((own, mate, found) => {
        const { bases } = reads[mate];
        const rescued = bases ? rescueMate(bases, own, found[1 - mate], 1 - mate, rescue) : [];
        return rescued.length > 0 ? own.concat(placesOf(rescued, mate, true)) : own;
      });
    }
    if (!options.keepsAll) mates = crediblePlaces(mates, reads, insertSize, context.searched);
    mates.forEach((places, mate) => rankPlaces(places, reads[mate].length));
    const chosen = mates.length === 2 && mates[0].length > 0 && mates[1].length > 0
      ? choosePair(mates, reads.map(({ isCut }) => isCut), insertSize)
      : mates.map((places) => places[0]);
    return decide(reads, mates, chosen, options);
  };
}

function decide(
  reads: readonly MatchedRead[],
  mates: readonly Place[][],
  chosen: readonly (Place | undefined)[],
  { insertSize, maxSecondary }: MapperOptions,
): Decision {
  const primaries: Placement[] = [];
  const others: Placement[] = [];
  let surplusSecondaries = 0;

  mates.forEach((places, mate) => {
    const primary = chosen[mate];
    const mateHit = chosen[1 - mate]?.hit;
    const line = (
      place: Place | undefined,
      rank: Placement["rank"],
      mapq: number,
      parts?: readonly Placement[],
    ): Placement => {
      const paired = rank === "secondary" ? place : primary;
      const isProper = !!paired && !!mateHit && pairFit(paired.hit, mate, mateHit, insertSize) > 0;
      return {
        mate,
        hit: place?.hit,
        mateHit,
        rank,
        mapq,
        isProper,
        isRescued: place?.isRescued,
        parts,
      };
    };
    if (primary === undefined) return void primaries.push(line(undefined, "primary", 0));

    const { parts, rest } = splitIntoParts(primary, places);
    const lines: Placement[] = [];
    for (const part of parts) {
      const mapq = mappingQuality(
        part,
        places,
        doubtOf(part, reads[mate].length) * (mateHit ? STRAY_FIT : 1),
      );
      const rank = part === primary ? "primary" : "supplementary";
      lines.push(line(part, rank, mapq, parts.length > 1 ? lines : undefined));
    }
    primaries.push(lines[0]);
    for (let i = 1; i < lines.length; i++) others.push(lines[i]);
    for (const place of rest.slice(0, maxSecondary)) others.push(line(place, "secondary", 0));
    surplusSecondaries += Math.max(0, rest.length - maxSecondary);
  });
  const placements = others.length > 0 ? primaries.concat(others) : primaries;
  return { placements, distantCombinations: 0, droppedLength: undefined, surplusSecondaries };
}

/** The best place for each separate stretch of the read, and the places that are left over. */
function splitIntoParts(
  primary: Place,
  places: readonly Place[],
): { parts: Place[]; rest: Place[] } {
  const parts = [primary];
  const rest: Place[] = [];
  for (const place of places) {
    if (place === primary || place.isRescued) continue;
    const isPart = parts.length < MAX_PARTS && place.chance <= SIGNIFICANT_EVALUE &&
      !parts.some((part) => competes(part.hit, place.hit));
    (isPart ? parts : rest).push(place);
  }
  return { parts, rest };
}
