import type { InsertSize } from "../../../model/insert_size.ts";
import type { MatchedTemplate } from "../../join/matched.ts";
import type { Decision, Placement, Policy } from "../policy.ts";
import { hashName } from "../../join/read_names.ts";
import type { ReferenceTable } from "../../reference/reference_table.ts";
import { choosePair, STRAY_FIT } from "./choose_pair.ts";
import { chanceOf, evidencePerBit, mappingQuality } from "./confidence.ts";
import { pairFit } from "./pair_fit.ts";
import { partnerSearch } from "./partners.ts";
import { bitsOfEdits, bitsOfHit, comparePlaces, competes, type Place, placeOf } from "./places.ts";
import { rescueMate } from "./rescue.ts";

export interface MapperOptions {
  /** Mates are rescued only where this has bases. */
  readonly reference: ReferenceTable;
  readonly insertSize: InsertSize;
  minLength(readLength: number): number;
  /** @default {5} */
  readonly maxSecondary?: number;
}

/** Rescue is tried beside this many places of a read, if they are this close to its best. */
const MAX_ANCHORS = 16;
const ANCHOR_BITS = 20;
/** Each part lists all others, so the output grows with the square of their number. */
const MAX_PARTS = 1000;
/** A further part must be this unlikely to be a chance hit. */
const MAX_PART_CHANCE = 1e-3;

/** What a user of a read mapper expects: one best place, a MAPQ, proper pairs and split reads. */
export function mapperPolicy(options: MapperOptions): Policy {
  return (template) => {
    const seed = hashName(template.name) | 0;
    const mates = template.reads.map(({ hits }) => {
      return hits.map((hit) => placeOf(hit, bitsOfHit(hit), false, seed)).sort(comparePlaces);
    });
    if (mates.length === 2 && options.reference.store) addRescued(template, mates, seed, options);
    const best = mates.map((places) => places[0]);
    const perBit = evidencePerBit(best.filter(Boolean));
    const isPair = mates.length === 2 && best.every(Boolean);
    const chosen = isPair ? choosePair(mates, perBit, options.insertSize) : best;
    return decide(template, mates, chosen, perBit, options);
  };
}

function addRescued(
  { reads }: MatchedTemplate,
  mates: Place[][],
  seed: number,
  { insertSize, reference, minLength }: MapperOptions,
): void {
  const rescued = mates.map((places, mate) => {
    const anchors = mates[1 - mate].slice(0, MAX_ANCHORS);
    const partnersOf = partnerSearch(places, insertSize);
    const found: Place[] = [];
    for (const { hit: anchor, bits } of anchors) {
      if (bits < anchors[0].bits - ANCHOR_BITS) break;
      const fits = ({ hit }: Place): boolean => pairFit(anchor, 1 - mate, hit, insertSize) > 0;
      if (partnersOf(anchor, 1 - mate).some(fits) || found.some(fits)) continue;
      const hit = rescueMate(anchor, 1 - mate, reads[mate].bases!, insertSize, reference);
      if (hit === undefined || hit.columns < minLength(reads[mate].length)) continue;
      // The search may have scored otherwise than we do: the read's best HSP tells by how much.
      const offset = places.length > 0 ? places[0].bits - bitsOfEdits(places[0].hit) : 0;
      found.push(placeOf(hit, bitsOfEdits(hit) + offset, true, seed));
    }
    return found;
  });
  rescued.forEach((found, mate) => {
    if (found.length > 0) mates[mate] = mates[mate].concat(found).sort(comparePlaces);
  });
}

function decide(
  template: MatchedTemplate,
  mates: readonly Place[][],
  chosen: readonly (Place | undefined)[],
  perBit: number,
  { reference, insertSize, maxSecondary = 5 }: MapperOptions,
): Decision {
  const primaries: Placement[] = [];
  const others: Placement[] = [];
  let surplusSecondaries = 0;

  mates.forEach((places, mate) => {
    const primary = chosen[mate];
    const mateHit = chosen[1 - mate]?.hit;
    const fitsMate = (place: Place | undefined): boolean => {
      return !!place && !!mateHit && pairFit(place.hit, mate, mateHit, insertSize) > 0;
    };
    const line = (place: Place | undefined, rank: Placement["rank"], mapq: number): Placement => {
      const isProper = fitsMate(rank === "secondary" ? place : primary);
      return { mate, hit: place?.hit, mateHit, rank, mapq, isProper, isRescued: place?.isRescued };
    };
    if (primary === undefined) return void primaries.push(line(undefined, "primary", 0));

    const searchSpace = template.reads[mate].length * reference.totalLength;
    const { parts, rest } = splitIntoParts(primary, places, searchSpace);
    const lines: Placement[] = [];
    for (const part of parts) {
      const chance = chanceOf(part, searchSpace) * (mateHit ? STRAY_FIT : 1);
      const mapq = mappingQuality(part, places, perBit, chance);
      const rank = part === primary ? "primary" : "supplementary";
      lines.push({ ...line(part, rank, mapq), parts: parts.length > 1 ? lines : undefined });
    }
    primaries.push(lines[0]);
    others.push(...lines.slice(1));
    for (const place of rest.slice(0, maxSecondary)) others.push(line(place, "secondary", 0));
    surplusSecondaries += Math.max(0, rest.length - maxSecondary);
  });
  const placements = primaries.concat(others);
  return { placements, distantCombinations: 0, droppedLength: undefined, surplusSecondaries };
}

/** The best HSP for each separate stretch of the read, and the HSPs that are left over. */
function splitIntoParts(
  primary: Place,
  places: readonly Place[],
  searchSpace: number,
): { parts: Place[]; rest: Place[] } {
  const parts = [primary];
  const rest: Place[] = [];
  for (const place of places) {
    if (place === primary || place.isRescued) continue;
    const isPart = parts.length < MAX_PARTS && chanceOf(place, searchSpace) <= MAX_PART_CHANCE &&
      !parts.some((part) => competes(part.hit, place.hit));
    (isPart ? parts : rest).push(place);
  }
  return { parts, rest };
}
