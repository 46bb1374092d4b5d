import { codeOf, consumesQuery, HARD_CLIP, lengthOf } from "../../model/cigar.ts";
import { type Hit, querySpan, sharedBases } from "../../model/hit.ts";
import * as Flag from "../../model/sam_record.ts";
import { isPrimary, type SamRecord } from "../../model/sam_record.ts";

/** Ten plates of Sanger reads. A longer table is for programs, which have the SAM. */
export const MAX_QUERIES = 1000;
/** Further lines of a query are only counted. */
const MAX_LINES = 200;
/** HSPs further apart than this are hardly exons of one gene. */
const MAX_DISTANCE = 100_000;

/** A line, in the positions of the header. */
export interface QueryLine extends Pick<Hit, "reference" | "start" | "end"> {
  readonly hit: Omit<Hit, "cigar" | "md" | "bases">;
  readonly isSupplementary: boolean;
}

export interface Query {
  readonly name: string;
  /** In bases. 0 where nothing tells it. */
  readonly length: number;
  /** The best first. */
  readonly lines: QueryLine[];
  lineCount: number;
}

/** Gathers the lines of each query of a small run. */
export class Queries {
  /** Missing once there are too many. */
  all: Query[] | undefined = [];
  areProteins = false;
  readonly #lastOfName = new Map<string, Query>();

  add(record: SamRecord): void {
    const { flag, reference, position, hit } = record;
    this.areProteins ||= hit?.notes?.translation?.frames[0] === "0";
    if (this.all === undefined) return;
    const name = record.name +
      (flag & Flag.FIRST_MATE ? "/1" : flag & Flag.SECOND_MATE ? "/2" : "");
    if (isPrimary(flag) || !this.#lastOfName.has(name)) {
      this.#lastOfName.set(name, { name, length: lengthOfQuery(record), lines: [], lineCount: 0 });
      if (this.all.push(this.#lastOfName.get(name)!) > MAX_QUERIES) this.all = undefined;
    }
    const query = this.#lastOfName.get(name)!;
    if (hit === undefined || ++query.lineCount > MAX_LINES) return;
    const { cigar: _cigar, md: _md, bases: _bases, ...numbers } = hit;
    const isSupplementary = (flag & Flag.SUPPLEMENTARY) !== 0;
    query.lines.push({
      reference,
      start: position,
      end: position + hit.end - hit.start,
      hit: numbers,
      isSupplementary,
    });
  }
}

function lengthOfQuery({ cigar, bases }: SamRecord): number {
  const isOfQuery = (packed: number): boolean =>
    consumesQuery(codeOf(packed)) || codeOf(packed) === HARD_CLIP;
  return cigar.filter(isOfQuery).reduce((sum, packed) => sum + lengthOf(packed), 0) || bases.length;
}

/** The lines that make up a query's best alignment: the parts of a split read, or the HSPs of exons. */
export function partsOf({ lines }: Query): QueryLine[] {
  const parts = lines.slice(0, 1);
  for (const line of lines.slice(1)) {
    const isOwnStretch = parts.every(({ hit }) =>
      2 * sharedBases(hit, line.hit) <= Math.min(querySpan(hit), querySpan(line.hit))
    );
    const isExon = isOwnStretch && line.hit.reverse === parts[0].hit.reverse &&
      parts.some((part) => isNear(part, line));
    if (line.isSupplementary || isExon) parts.push(line);
  }
  return parts;
}

/** The range of the best part and of those near it. */
export function placeOf(parts: readonly QueryLine[]): Pick<Hit, "reference" | "start" | "end"> {
  const near = parts.filter((part) => !part.isSupplementary || isNear(part, parts[0]));
  return {
    reference: parts[0].reference,
    start: Math.min(...near.map(({ start }) => start)),
    end: Math.max(...near.map(({ end }) => end)),
  };
}

function isNear(a: QueryLine, b: QueryLine): boolean {
  return a.reference === b.reference && Math.max(a.start - b.end, b.start - a.end) <= MAX_DISTANCE;
}
