/**
 * The alignment type that the engine works on. An HSP is one local alignment as the search reported
 * it. The query is the read: `queryStart` and `queryEnd` are 1-based and inclusive, in the
 * direction of sequencing. A diagonal is a constant offset between read and reference positions.
 */

import type { Cigar } from "./cigar.ts";

/**
 * An alignment of a read to the reference, with its CIGAR and MD. It is either an HSP that has been
 * checked against the read, or an alignment that blast2bam computed.
 */
export interface Hit {
  /** Index of the reference sequence. */
  readonly reference: number;
  /**
   * Leftmost and rightmost reference positions, 1-based. On a circular sequence, `end` may exceed
   * the length.
   */
  readonly start: number;
  readonly end: number;
  readonly reverse: boolean;
  readonly queryStart: number;
  readonly queryEnd: number;
  /** The aligned query bases, in the query's direction. Set only if there is no read file. */
  readonly bases: Uint8Array | undefined;
  /** In reference direction, without clips. Without an MD tag, `=` and `X` are written as `M`. */
  readonly cigar: Cigar;
  /**
   * The MD tag, in ASCII. If the read's or the reference's bases are unknown, MD and NM are
   * omitted.
   */
  readonly md: Uint8Array | undefined;
  /** The NM tag. Without an MD tag, it is only the count that the search reported. */
  readonly editDistance: number;
  /** The number of mismatches in which either base is N or another ambiguity code. */
  readonly unknownPairs: number;
  /** Those of its mismatches that are transitions: A-G or C-T. */
  readonly transitions: number;
  /** The alignment length, including gaps but not introns. */
  readonly columns: number;
  readonly score: number | undefined;
  readonly bitScore: number | undefined;
  readonly evalue: number | undefined;
  readonly notes: HitNotes | undefined;
}

/** Extra information about a spliced, translated or approximate alignment. */
export interface HitNotes {
  /** The strand of the transcript, inferred from the splice sites. */
  readonly spliceStrand?: "+" | "-";
  /** Set if the ends of the alignment are known, but the positions of its gaps are not. */
  readonly isApproximate?: boolean;
  readonly translation?: Translation;
}

/** Details of an alignment that was made between amino acid sequences. */
export interface Translation {
  /**
   * The reading frames of the query and the subject: `+1` to `-3`, `0` for a protein, or `-` if
   * only the strand is known.
   */
  readonly frames: readonly [string, string];
  /** The percentage of identical columns. */
  readonly identity: number;
  /** The bit score used to rank this locus. For a chain of HSPs, it is the sum of their scores. */
  readonly bits: number;
}

/** The fields that a realigned hit inherits from its best HSP. */
export type HitSource = Partial<Pick<Hit, "score" | "bitScore" | "evalue" | "notes">>;

/**
 * The number of read bases in both ranges. It is negative if there is a gap between them. It shows
 * whether two alignments compete for one part of a read, or cover different parts.
 */
export function sharedBases(a: QueryRange, b: QueryRange): number {
  return Math.min(a.queryEnd, b.queryEnd) - Math.max(a.queryStart, b.queryStart) + 1;
}

/**
 * Whether the hit was found by aligning amino acids, as blastx and tblastn do. The mapper policy
 * chains such hits by codons, and does not realign them as nucleotides.
 */
export function isTranslated(hit: Hit): boolean {
  return hit.notes?.translation !== undefined;
}

export type QueryRange = Pick<Hit, "queryStart" | "queryEnd">;

/** The number of read bases that an alignment covers. */
export function querySpan({ queryStart, queryEnd }: QueryRange): number {
  return queryEnd - queryStart + 1;
}

/**
 * Whether two hits are variants of the same alignment: they overlap by more than half on the read,
 * and their starts or their ends lie on the same diagonal. Such hits are one locus, and must not
 * count as evidence of a repeat.
 */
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

/** The distance between the 5' ends of two mates, including both: the absolute value of TLEN. */
export function templateLength(first: Hit, second: Hit): number {
  return Math.abs(fivePrimeEnd(first) - fivePrimeEnd(second)) + 1;
}

/** An ungapped match between part of a read and the reference. Positions are 1-based. */
export interface Seed extends QueryRange {
  readonly reference: number;
  readonly reverse: boolean;
  /** The leftmost reference position. */
  readonly start: number;
}
