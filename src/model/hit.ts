import type { Cigar } from "./cigar.ts";

/** An HSP that has been checked against its read and spelled out in SAM's terms. */
export interface Hit {
  /** Index of the reference sequence. */
  readonly reference: number;
  /** Leftmost and rightmost reference positions, counted from 1. */
  readonly start: number;
  readonly end: number;
  readonly reverse: boolean;
  readonly queryStart: number;
  readonly queryEnd: number;
  /** The aligned bases of the query, in its own direction, where there is no read to give them. */
  readonly bases: Uint8Array | undefined;
  /** `=`, `X`, `I` and `D` in reference direction, without clips. */
  readonly cigar: Cigar;
  /** The MD tag, in ASCII. */
  readonly md: Uint8Array;
  readonly editDistance: number;
  readonly columns: number;
  readonly score: number | undefined;
  readonly bitScore: number | undefined;
  readonly evalue: number | undefined;
}

/** The reference position of the first aligned base of the query. */
export function fivePrimeEnd(hit: Hit): number {
  return hit.reverse ? hit.end : hit.start;
}

export function templateLength(first: Hit, second: Hit): number {
  return Math.abs(fivePrimeEnd(first) - fivePrimeEnd(second)) + 1;
}
