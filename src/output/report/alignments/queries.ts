/**
 * The data of the report's table of individual queries. A query is one read, or one sequence that
 * was searched for. A record's `hit` is its alignment, which an unmapped record lacks. An HSP is
 * one local alignment as the search reported it. `sharedBases` and `querySpan` measure ranges of
 * the query.
 */

import { codeOf, consumesQuery, HARD_CLIP, lengthOf } from "../../../model/sam/cigar.ts";
import { type Hit, querySpan, sharedBases } from "../../../model/sam/hit.ts";
import * as Flag from "../../../model/sam/sam_record.ts";
import { isPrimary, type SamRecord } from "../../../model/sam/sam_record.ts";

/** About ten plates of Sanger reads. Nobody would read a longer table. */
export const MAX_QUERIES = 1000;
/** Further alignments of a query are counted, but not kept. */
const MAX_ALIGNMENTS = 200;
/** HSPs further apart than this are unlikely to be exons of one gene. */
const MAX_EXON_DISTANCE = 100_000;

/** One alignment of a query, in the coordinates of the SAM header's sequences. */
export interface QueryAlignment extends Pick<Hit, "reference" | "start" | "end"> {
  readonly hit: Omit<Hit, "cigar" | "md" | "bases">;
  readonly isSupplementary: boolean;
}

export interface Query {
  readonly name: string;
  /** In bases, or 0 if unknown. */
  readonly length: number;
  /** The primary alignment comes first. */
  readonly alignments: QueryAlignment[];
  alignmentCount: number;
}

/** Collects the alignments of each query of a small run. */
export class Queries {
  /** Undefined once there are more than `MAX_QUERIES`. */
  all: Query[] | undefined = [];
  areProteins = false;
  readonly #latestByName = new Map<string, Query>();

  /**
   * Files a record under its query. A primary record starts a new query, since names may recur. A
   * query frame of "0" means that the query is a protein.
   */
  add(record: SamRecord): void {
    const { flag, reference, position, hit } = record;
    this.areProteins ||= hit?.notes?.translation?.frames[0] === "0";
    if (this.all === undefined) return;
    const name = record.name +
      (flag & Flag.FIRST_MATE ? "/1" : flag & Flag.SECOND_MATE ? "/2" : "");
    if (isPrimary(flag) || !this.#latestByName.has(name)) {
      this.#latestByName.set(name, {
        name,
        length: lengthOfQuery(record),
        alignments: [],
        alignmentCount: 0,
      });
      if (this.all.push(this.#latestByName.get(name)!) > MAX_QUERIES) this.all = undefined;
    }
    const query = this.#latestByName.get(name)!;
    if (hit === undefined || ++query.alignmentCount > MAX_ALIGNMENTS) return;
    const { cigar: _cigar, md: _md, bases: _bases, ...numbers } = hit;
    const isSupplementary = (flag & Flag.SUPPLEMENTARY) !== 0;
    query.alignments.push({
      reference,
      start: position,
      end: position + hit.end - hit.start,
      hit: numbers,
      isSupplementary,
    });
  }
}

/** The full length of a query, including hard-clipped bases. An unmapped one has only its SEQ. */
function lengthOfQuery({ cigar, bases }: SamRecord): number {
  const isOfQuery = (packed: number): boolean =>
    consumesQuery(codeOf(packed)) || codeOf(packed) === HARD_CLIP;
  return cigar.filter(isOfQuery).reduce((sum, packed) => sum + lengthOf(packed), 0) || bases.length;
}

/**
 * The parts of a query's best alignment: supplementary alignments, or the HSPs of its exons.
 * Another alignment counts as an exon if it is near a part, is on the same strand, and overlaps no
 * part by more than half on the query. The table of queries computes a row's location, aligned
 * fraction and identity from these parts.
 */
export function partsOf({ alignments }: Query): QueryAlignment[] {
  const parts = alignments.slice(0, 1);
  for (const alignment of alignments.slice(1)) {
    const coversNewBases = parts.every(({ hit }) =>
      2 * sharedBases(hit, alignment.hit) <= Math.min(querySpan(hit), querySpan(alignment.hit))
    );
    const isExon = coversNewBases && alignment.hit.reverse === parts[0].hit.reverse &&
      parts.some((part) => isNear(part, alignment));
    if (alignment.isSupplementary || isExon) parts.push(alignment);
  }
  return parts;
}

/**
 * The reference range that spans the primary alignment and the parts near it. The table of queries
 * shows it as the query's location. Parts that are exons always count; only a distant supplementary
 * alignment is left out.
 */
export function spanOf(parts: readonly QueryAlignment[]): Pick<Hit, "reference" | "start" | "end"> {
  const near = parts.filter((part) => !part.isSupplementary || isNear(part, parts[0]));
  return {
    reference: parts[0].reference,
    start: Math.min(...near.map(({ start }) => start)),
    end: Math.max(...near.map(({ end }) => end)),
  };
}

/** Whether two alignments are close enough on one sequence to be shown as one locus. */
function isNear(a: QueryAlignment, b: QueryAlignment): boolean {
  return a.reference === b.reference &&
    Math.max(a.start - b.end, b.start - a.end) <= MAX_EXON_DISTANCE;
}
