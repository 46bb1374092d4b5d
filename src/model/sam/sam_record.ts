/** The SAM alignment record and its FLAG bits (SAMv1, section 1.4). */

import type { Cigar } from "./cigar.ts";
import type { Hit } from "./hit.ts";
import { reverseComplement } from "../sequence/nucleotides.ts";
import { copyBytes } from "../util/slab.ts";

export const PAIRED = 0x1;
export const PROPER_PAIR = 0x2;
export const UNMAPPED = 0x4;
export const MATE_UNMAPPED = 0x8;
export const REVERSE = 0x10;
export const MATE_REVERSE = 0x20;
export const FIRST_MATE = 0x40;
export const SECOND_MATE = 0x80;
export const SECONDARY = 0x100;
export const FAILS_QC = 0x200;
export const SUPPLEMENTARY = 0x800;

export const NO_REFERENCE = -1;

/** One alignment record. References are indexes into the header; positions are 1-based. */
export interface SamRecord {
  readonly name: string;
  readonly flag: number;
  readonly reference: number;
  readonly position: number;
  readonly mapq: number;
  readonly cigar: Cigar;
  readonly mateReference: number;
  readonly matePosition: number;
  readonly templateLength: number;
  /** As sequenced. Encoders reverse the bases and qualities if the REVERSE flag is set. */
  readonly bases: Uint8Array;
  readonly qualities: Uint8Array | undefined;
  /** The alignment that supplies NM, MD and the scores. Unmapped records have none. */
  readonly hit: Hit | undefined;
  /** Whether the read was aligned by mate rescue: near its mate, without a hit from the search. */
  readonly isRescued: boolean;
  /** The SA tag: the other parts of a chimeric alignment. */
  readonly otherParts: string | undefined;
  /** The read's own tags, as text. */
  readonly readTags?: string;
  readonly mateTags?: MateTags;
}

/** The values of the tags that `samtools fixmate -m` adds: MC and MQ of a mapped mate, and ms. */
export interface MateTags {
  readonly cigar: Cigar | undefined;
  readonly mapq: number;
  readonly score: number;
}

/** Reference bases that a record covers. An unmapped one counts as one, as in a BAM index. */
export function referenceSpan({ hit }: SamRecord): number {
  return hit === undefined ? 1 : hit.end - hit.start + 1;
}

/** Whether a FLAG marks a read's primary record, of which each read has exactly one. */
export function isPrimary(flag: number): boolean {
  return (flag & (SECONDARY | SUPPLEMENTARY)) === 0;
}

/**
 * SEQ as it is written: in the reference's direction. It serves code that compares a record's bases
 * with the reference. The record is not modified.
 */
export function orientedBases({ flag, bases }: SamRecord): Uint8Array {
  return flag & REVERSE ? reverseComplement(copyBytes(bases)) : bases;
}
