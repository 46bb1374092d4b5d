import type { Scoring } from "../../engine/alignment/scoring.ts";

/** Near blastn's scores: an alignment gains from 60% identity on. */
export const SCORING: Scoring = { match: 2, mismatch: 3, gapOpen: 4, gapExtend: 2 };

/** The cost of a long indel levels off, so that a flank of 15 bases pays for one of 30. */
export function gapCost(length: number): number {
  if (length === 0) return 0;
  return Math.min(SCORING.gapOpen + SCORING.gapExtend * length, 10 + length / 4, 100);
}

/** The mean score of a base in an ungapped alignment of this identity. */
export function scoreAtIdentity(identity: number): number {
  return identity * SCORING.match - (1 - identity) * SCORING.mismatch;
}
