/**
 * The interface of a policy: the rules that choose which alignments of a read are written.
 *
 * There are two: the classic policy follows the original Blast2Bam, and the mapper policy reports
 * reads as bwa or minimap2 would. A template is a single read or a pair, and a hit is an alignment
 * with a CIGAR.
 */

import type { Hit } from "../../model/sam/hit.ts";
import type { InsertSize } from "../../model/insert_size.ts";
import type { Alignments, ReadAligner } from "../alignment/whole/read_aligner.ts";
import type { MatchedTemplate, ReadToAlign } from "../join/matched.ts";

/** One record to write: a read's alignment, its rank and MAPQ, and its mate's alignment. */
export interface Placement {
  /** Which read of the template: 0 or 1. */
  readonly mate: number;
  readonly hit: Hit | undefined;
  readonly mateHit: Hit | undefined;
  /** Set by a policy whose pairs get the tags of `samtools fixmate`. */
  readonly mateMapq?: number;
  readonly rank: "primary" | "secondary" | "supplementary";
  readonly mapq: number;
  readonly isProper: boolean;
  readonly isRescued?: boolean;
  /** All parts of a chimeric read, the primary first. */
  readonly parts?: readonly Placement[];
}

/** A policy's decision on one template, with counts of what it dropped. */
export interface Decision {
  /** The records to write, primary ones first. */
  readonly placements: Iterable<Placement>;
  /** Pairings of the mates' hits that exceeded the maximum template length. */
  readonly distantCombinations: number;
  /** If every pairing exceeded it: the template length of the best one. */
  readonly droppedLength: number | undefined;
  /** Secondary candidates past the limit. */
  readonly surplusSecondaries: number;
}

/** Chooses the alignments of a template's reads. It is a pure function. */
export type Policy = (template: MatchedTemplate) => Decision;

/** The two steps from a read's HSPs to its records. The insert size is estimated between them. */
export interface PolicySteps {
  /** Defined if `align` realigns reads from their bases. */
  readonly realigner: ReadAligner | undefined;
  /**
   * Turns a read's hits into alignments. `known` is the result of an earlier call for this read.
   */
  align(read: ReadToAlign, hits: Hit[], known?: Hit[]): Alignments;
  policy(insertSize: InsertSize | undefined): Policy;
}

export const MAX_MAPQ = 60;
/** Shorter alignments often occur by chance. */
const MIN_ALIGNMENT_LENGTH = 20;

/** The classic policy's minimum HSP length: a fifth of the read, and at least 20 columns. */
export function classicMinLength(readLength: number): number {
  return Math.max(MIN_ALIGNMENT_LENGTH, Math.floor(readLength / 5));
}

/**
 * The length below which the mapper policy keeps an HSP only if it is significant. Very short reads
 * have no minimum, because they may have no longer HSP.
 */
export function mapperMinLength(readLength: number): number {
  return readLength < 2 * MIN_ALIGNMENT_LENGTH ? 0 : MIN_ALIGNMENT_LENGTH;
}
