/** The alignment scores of `consensus`. */

import type { Scoring } from "../../engine/alignment/scoring.ts";

/** Near blastn's scores: an alignment gains from 60% identity on. */
export const SCORING: Scoring = { match: 2, mismatch: 3, gapOpen: 4, gapExtend: 2 };

/**
 * How the stretch between two anchors (exact matches) is aligned. `minMargin` is the least number
 * of diagonals added to each side of the band.
 */
export interface FillSettings {
  readonly scoring: Scoring;
  readonly minMargin: number;
}

/** Reads have many short gaps from errors. */
export const READ_FILL: FillSettings = { scoring: SCORING, minMargin: 4 };
/** The second slope of the gap cost, and its ceiling. */
const LONG_GAP = { open: 10, perBase: 1 / 4, max: 100 };
/**
 * Between two genomes, gaps are rare and often long, and each one may be reported as a frameshift.
 */
export const GENOME_FILL: FillSettings = {
  scoring: { match: 2, mismatch: 3, gapOpen: 12, gapExtend: 1 },
  minMargin: 48,
};

/**
 * The penalty of a gap, for scoring chains of exact matches and finished alignments. It levels off
 * with length, so that a read can align across a long indel: 15 matching bases beyond it outweigh a
 * gap of 30.
 */
export function gapCost(length: number): number {
  if (length === 0) return 0;
  return Math.min(
    SCORING.gapOpen + SCORING.gapExtend * length,
    LONG_GAP.open + LONG_GAP.perBase * length,
    LONG_GAP.max,
  );
}

/**
 * The mean score of a base in an ungapped alignment of this identity. It converts a threshold of
 * identity into one of score.
 */
export function scoreAtIdentity(identity: number): number {
  return identity * SCORING.match - (1 - identity) * SCORING.mismatch;
}
