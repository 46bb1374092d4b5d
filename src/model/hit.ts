import type { Cigar } from "./cigar.ts";

/** An alignment in SAM's terms: an HSP that has been checked against its read, or one of our own. */
export interface Hit {
  /** Index of the reference sequence. */
  readonly reference: number;
  /** Leftmost and rightmost reference positions, from 1. On a circle, `end` may pass the origin. */
  readonly start: number;
  readonly end: number;
  readonly reverse: boolean;
  readonly queryStart: number;
  readonly queryEnd: number;
  /** The aligned bases of the query, in its own direction, where there is no read to give them. */
  readonly bases: Uint8Array | undefined;
  /** In reference direction, without clips. Without an MD tag, `=` and `X` are written as `M`. */
  readonly cigar: Cigar;
  /** The MD tag, in ASCII. It is missing where the bases of a side are unknown, and so is NM. */
  readonly md: Uint8Array | undefined;
  /** Without an MD tag, this is only what the search counted. */
  readonly editDistance: number;
  /** Those of its mismatches that have N or another ambiguity code on one side. */
  readonly unknownPairs: number;
  /** Those of its mismatches that are transitions: A-G or C-T. */
  readonly transitions: number;
  /** Introns aside. */
  readonly columns: number;
  readonly score: number | undefined;
  readonly bitScore: number | undefined;
  readonly evalue: number | undefined;
  readonly notes: HitNotes | undefined;
}

/** The extra facts of spliced, translated and approximate hits. */
export interface HitNotes {
  /** The strand of the transcript, as the signals of its introns tell. */
  readonly spliceStrand?: "+" | "-";
  /** Set where the ends are known, but not where the gaps lie. */
  readonly isApproximate?: boolean;
  readonly translation?: Translation;
}

/** What is known of an alignment of amino acids. */
export interface Translation {
  /** Of the query and of the subject: `+1` to `-3`, `0` for a protein, or `-` if only that is known. */
  readonly frames: readonly [string, string];
  /** The percentage of identical columns. */
  readonly identity: number;
  /** The evidence for the place: the bit score, or the sum of those of a chain. */
  readonly bits: number;
}

/** What a line takes over from its best HSP. */
export type HitSource = Partial<Pick<Hit, "score" | "bitScore" | "evalue" | "notes">>;

/** How many bases of the read two hits, or stretches of it, share. Negative where they lie apart. */
export function sharedBases(a: QueryRange, b: QueryRange): number {
  return Math.min(a.queryEnd, b.queryEnd) - Math.max(a.queryStart, b.queryStart) + 1;
}

export function isTranslated(hit: Hit): boolean {
  return hit.notes?.translation !== undefined;
}

export type QueryRange = Pick<Hit, "queryStart" | "queryEnd">;

export function querySpan({ queryStart, queryEnd }: QueryRange): number {
  return queryEnd - queryStart + 1;
}

/** Whether two hits put one end of the read on the same base, and so differ only in detail. */
export function isSamePlace(a: Hit, b: Hit): boolean {
  if (a.reference !== b.reference || a.reverse !== b.reverse) return false;
  if (2 * sharedBases(a, b) <= Math.min(querySpan(a), querySpan(b))) return false;
  const atStart = a.queryStart - b.queryStart;
  const atEnd = a.queryEnd - b.queryEnd;
  return a.reverse
    ? a.end - b.end === -atStart || a.start - b.start === -atEnd
    : a.start - b.start === atStart || a.end - b.end === atEnd;
}

/** The reference position of the first aligned base of the query. */
export function fivePrimeEnd(hit: Hit): number {
  return hit.reverse ? hit.end : hit.start;
}

export function templateLength(first: Hit, second: Hit): number {
  return Math.abs(fivePrimeEnd(first) - fivePrimeEnd(second)) + 1;
}

/** An ungapped match of a stretch of a read, as a search reports it. Positions count from 1. */
export interface Seed extends QueryRange {
  readonly reference: number;
  readonly reverse: boolean;
  /** The leftmost reference position. */
  readonly start: number;
}
