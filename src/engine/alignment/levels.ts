/** The scores of the mapper policy, for four ways in which a read can differ from the reference. */

import { DELETION, DIFFERENT, EQUAL, INSERTION, SKIP } from "../../model/cigar.ts";
import type { Hit } from "../../model/hit.ts";
import { BLASTN_SCORING, type ColumnCounts, scoreOf, type Scoring } from "./scoring.ts";

export interface Level extends Scoring {
  /** Karlin and Altschul's lambda, in bits, and their K, from the tables of BLAST. */
  readonly bitsPerPoint: number;
  readonly k: number;
  /** What reaching an end of the read earns: 10 bits, as about one end in a thousand is foreign. */
  readonly endBonus: number;
  /** What an end of an intron without a signal costs. In a clean read, two cost less than a mismatch. */
  readonly oddSignal: number;
}

/** The scores of bwa mem, which variant callers are tuned to. */
export const CLEAN: Level = {
  match: 1,
  mismatch: 4,
  gapOpen: 6,
  gapExtend: 1,
  bitsPerPoint: 1.38 / Math.LN2,
  k: 0.73,
  endBonus: 5,
  oddSignal: 2,
};

export const MODERATE: Level = {
  ...BLASTN_SCORING,
  bitsPerPoint: 0.625 / Math.LN2,
  k: 0.41,
  endBonus: 11,
  oddSignal: 12,
};

/** Log-odds scores for 75% identity, which still gain at 60%. */
export const DISTANT: Level = {
  match: 1,
  mismatch: 1,
  gapOpen: 4,
  gapExtend: 1,
  bitsPerPoint: 1.08 / Math.LN2,
  k: 0.28,
  endBonus: 7,
  oddSignal: 6,
};

/** For single-molecule reads, where a gap is as common as a mismatch. */
export const NOISY: Level = {
  match: 2,
  mismatch: 3,
  gapOpen: 2,
  gapExtend: 2,
  bitsPerPoint: 0.515 / Math.LN2,
  k: 0.14,
  endBonus: 11,
  oddSignal: 12,
};

const LEVELS = [CLEAN, MODERATE, DISTANT, NOISY];

/** Shares of columns. Evolution makes one gap to ten mismatches or so; only a sequencer makes more. */
const MAX_CLEAN_ERRORS = 0.07;
const MAX_MODERATE_ERRORS = 0.18;
const MIN_NOISY_GAPS = 0.015;
const MAX_MISMATCHES_PER_NOISY_GAP = 3;
/** Fewer gaps than this say nothing of their rate. */
const TELLING_GAPS = 6;

/** A gap past this length is one event, whose further bases cost little. */
const SHORT_GAP = 12;
export const BITS_PER_LONG_GAP_BASE = 0.25;
/** For a stretch of both sequences that does not align. Noisy reads have some of thousands of bases. */
export const BITS_PER_UNSEEN_BASE = 0.01;

/** The columns of an alignment. `gapColumns` leaves out what `extraBits` pays for. */
export interface Edits extends ColumnCounts {
  /** The cost of introns, and of the far parts of long gaps. */
  readonly extraBits: number;
}

/** Naming one of about so many lengths, and that there is an intron at all. */
export function intronBits(length: number): number {
  return 8 + Math.log2(length);
}

export function countEdits({ cigar }: Hit): Edits {
  const edits = { matches: 0, mismatches: 0, gapOpens: 0, gapColumns: 0, extraBits: 0 };
  for (let i = 0; i < cigar.length; i++) {
    const length = cigar[i] >>> 4;
    const code = cigar[i] & 15;
    if (code === EQUAL) edits.matches += length;
    else if (code === DIFFERENT) edits.mismatches += length;
    else if (code === SKIP) edits.extraBits += intronBits(length);
    else {
      edits.gapOpens++;
      edits.gapColumns += Math.min(length, SHORT_GAP);
      const far = Math.max(0, length - SHORT_GAP);
      const isSecondHalf = code === DELETION && i > 0 && (cigar[i - 1] & 15) === INSERTION;
      const unseen = isSecondHalf
        ? Math.min(far, Math.max(0, (cigar[i - 1] >>> 4) - SHORT_GAP))
        : 0;
      edits.extraBits += (far - 2 * unseen) * BITS_PER_LONG_GAP_BASE +
        unseen * BITS_PER_UNSEEN_BASE;
    }
  }
  return edits;
}

export function bitsAt(edits: Edits, level: Level): number {
  return scoreOf(edits, level) * level.bitsPerPoint - edits.extraBits;
}

/** The level under which the alignment is likeliest. */
export function likeliestLevel(edits: Edits): Level {
  let best = CLEAN;
  let most = -Infinity;
  for (let i = 0; i < LEVELS.length; i++) {
    const bits = bitsAt(edits, LEVELS[i]);
    if (bits <= most) continue;
    best = LEVELS[i];
    most = bits;
  }
  return best;
}

export function bestBits(edits: Edits): number {
  return bitsAt(edits, likeliestLevel(edits));
}

/** The level to align at. It favours `CLEAN`, so that the reads of one sample are spelled alike. */
export function levelFor({ matches, mismatches, gapOpens }: ColumnCounts): Level {
  const columns = matches + mismatches + gapOpens;
  const isNoisy = gapOpens >= Math.max(TELLING_GAPS, MIN_NOISY_GAPS * columns) &&
    mismatches <= MAX_MISMATCHES_PER_NOISY_GAP * gapOpens;
  if (isNoisy) return NOISY;
  const rate = (mismatches + gapOpens) / columns;
  return rate <= MAX_CLEAN_ERRORS ? CLEAN : rate <= MAX_MODERATE_ERRORS ? MODERATE : DISTANT;
}
