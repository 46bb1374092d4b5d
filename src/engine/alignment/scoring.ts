/** Nucleotide alignment scores, shared by the aligners and by the code that ranks their results. */

import { areKnown, TRANSITION } from "../../model/sequence/nucleotides.ts";

/**
 * Alignment scores, with penalties as positive numbers. A gap of n bases costs `gapOpen + n *
 * gapExtend`.
 */
export interface Scoring {
  readonly match: number;
  readonly mismatch: number;
  /** The penalty for a transition (A-G or C-T), if it is lower than `mismatch`. */
  readonly transition?: number;
  readonly gapOpen: number;
  readonly gapExtend: number;
}

/** The default scores of `blastn -task blastn`. */
export const BLASTN_SCORING: Scoring = { match: 2, mismatch: 3, gapOpen: 5, gapExtend: 2 };
/** The default scores of megablast, doubled to make them integers. */
export const MEGABLAST_SCORING: Scoring = { match: 2, mismatch: 4, gapOpen: 0, gapExtend: 5 };

export interface ColumnCounts {
  readonly matches: number;
  readonly mismatches: number;
  /** How many of the mismatches are transitions. */
  readonly transitions?: number;
  readonly gapOpens: number;
  readonly gapColumns: number;
}

/** How much less a transition costs than a transversion. */
export function transitionDiscount({ mismatch, transition = mismatch }: Scoring): number {
  return mismatch - transition;
}

/** The penalty for two different upper-case bases. It is 0 if either is not A, C, G or T. */
export function mismatchPenalty(base: number, other: number, scoring: Scoring): number {
  if (!areKnown(base, other)) return 0;
  return TRANSITION[base] === other ? scoring.transition ?? scoring.mismatch : scoring.mismatch;
}

/**
 * The raw score of an alignment with these counts. Every mismatch is charged in full, and
 * transitions then get their discount back.
 */
export function scoreOf(counts: ColumnCounts, scoring: Scoring): number {
  return counts.matches * scoring.match - counts.mismatches * scoring.mismatch +
    (counts.transitions ?? 0) * transitionDiscount(scoring) -
    counts.gapOpens * scoring.gapOpen - counts.gapColumns * scoring.gapExtend;
}
