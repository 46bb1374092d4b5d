/** A run of gap columns costs `gapOpen` once and `gapExtend` for each column. */
export interface Scoring {
  readonly match: number;
  readonly mismatch: number;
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
  readonly gapOpens: number;
  readonly gapColumns: number;
}

export function scoreOf(counts: ColumnCounts, scoring: Scoring): number {
  return counts.matches * scoring.match - counts.mismatches * scoring.mismatch -
    counts.gapOpens * scoring.gapOpen - counts.gapColumns * scoring.gapExtend;
}
