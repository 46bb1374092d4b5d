import { areKnown, TRANSITION } from "../../model/nucleotides.ts";

/** A run of gap columns costs `gapOpen` once and `gapExtend` for each column. */
export interface Scoring {
  readonly match: number;
  readonly mismatch: number;
  /** The penalty for A-G and C-T, if it is lower than `mismatch`. */
  readonly transition?: number;
  readonly gapOpen: number;
  readonly gapExtend: number;
}

/** The default of `-task blastn`. */
export const BLASTN_SCORING: Scoring = { match: 2, mismatch: 3, gapOpen: 5, gapExtend: 2 };
/** The default of megablast, doubled to make whole numbers. */
export const MEGABLAST_SCORING: Scoring = { match: 2, mismatch: 4, gapOpen: 0, gapExtend: 5 };

export interface ColumnCounts {
  readonly matches: number;
  readonly mismatches: number;
  /** Those of the mismatches that are transitions. */
  readonly transitions?: number;
  readonly gapOpens: number;
  readonly gapColumns: number;
}

/** How much less a transition costs than a transversion. */
export function transitionDiscount({ mismatch, transition = mismatch }: Scoring): number {
  return mismatch - transition;
}

/** The penalty for two upper-case bases that differ. It is 0 if either is unknown. */
export function mismatchPenalty(base: number, other: number, scoring: Scoring): number {
  if (!areKnown(base, other)) return 0;
  return TRANSITION[base] === other ? scoring.transition ?? scoring.mismatch : scoring.mismatch;
}

export function scoreOf(counts: ColumnCounts, scoring: Scoring): number {
  return counts.matches * scoring.match - counts.mismatches * scoring.mismatch +
    (counts.transitions ?? 0) * transitionDiscount(scoring) -
    counts.gapOpens * scoring.gapOpen - counts.gapColumns * scoring.gapExtend;
}
