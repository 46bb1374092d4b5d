/** Four scoring schemes, for reads that are close, moderately diverged, distant, or full of indels. */

import {
  codeOf,
  DELETION,
  DIFFERENT,
  EQUAL,
  INSERTION,
  lengthOf,
  SKIP,
} from "../../model/cigar.ts";
import type { Hit } from "../../model/hit.ts";
import { BLASTN_SCORING, type ColumnCounts, scoreOf, type Scoring } from "./scoring.ts";

export interface ScoringScheme extends Required<Scoring> {
  /** Karlin and Altschul's lambda, in bits, and their K, from the tables of BLAST. */
  readonly bitsPerPoint: number;
  readonly k: number;
  /** The bonus for aligning up to an end of the read: 10 bits, as about one end in 1,000 is adapter. */
  readonly endBonus: number;
  /** For a splice site that is not GT or AG. In a clean read, two cost less than a mismatch. */
  readonly nonCanonicalPenalty: number;
}

/** The scores of bwa mem, which variant callers are tuned to. */
export const CLEAN: ScoringScheme = {
  match: 1,
  mismatch: 4,
  transition: 4,
  gapOpen: 6,
  gapExtend: 1,
  bitsPerPoint: 1.38 / Math.LN2,
  k: 0.73,
  endBonus: 5,
  nonCanonicalPenalty: 2,
};

/** The scores of blastn. A spread would give it another shape than the others, and slow their code. */
export const MODERATE: ScoringScheme = {
  match: BLASTN_SCORING.match,
  mismatch: BLASTN_SCORING.mismatch,
  transition: BLASTN_SCORING.mismatch,
  gapOpen: BLASTN_SCORING.gapOpen,
  gapExtend: BLASTN_SCORING.gapExtend,
  bitsPerPoint: 0.625 / Math.LN2,
  k: 0.41,
  endBonus: 11,
  nonCanonicalPenalty: 12,
};

/**
 * Log-odds scores for 65% identity. Between distant genomes a transition is about twice as frequent
 * as each transversion, and gaps are rare but often several codons long. Lambda and K are those
 * that `lastal` computes for these scores.
 */
export const DISTANT: ScoringScheme = {
  match: 2,
  mismatch: 2,
  transition: 1,
  gapOpen: 14,
  gapExtend: 1,
  bitsPerPoint: 0.48 / Math.LN2,
  k: 0.21,
  endBonus: 14,
  nonCanonicalPenalty: 13,
};

/** For single-molecule reads, where a gap is as common as a mismatch. */
export const NOISY: ScoringScheme = {
  match: 2,
  mismatch: 3,
  transition: 3,
  gapOpen: 2,
  gapExtend: 2,
  bitsPerPoint: 0.515 / Math.LN2,
  k: 0.14,
  endBonus: 11,
  nonCanonicalPenalty: 12,
};

const SCHEMES = [CLEAN, MODERATE, DISTANT, NOISY];

/** Errors per column. Evolution makes about one gap to ten mismatches; more are sequencing errors. */
const MAX_CLEAN_ERRORS = 0.07;
const MAX_MODERATE_ERRORS = 0.18;
const MIN_NOISY_GAPS = 0.015;
const MAX_MISMATCHES_PER_NOISY_GAP = 3;
/** Fewer gaps than this say nothing of their rate. */
const MIN_GAPS_FOR_RATE = 6;

/** Two-piece affine gap costs: past this length, each further base costs little. */
const SHORT_GAP = 12;
export const BITS_PER_LONG_GAP_BASE = 0.25;
/** For a stretch of both sequences that does not align. Noisy reads have some of thousands of bases. */
export const BITS_PER_UNALIGNED_BASE = 0.01;

/** The columns of an alignment. `gapColumns` leaves out what `extraBits` pays for. */
export interface Edits extends Required<ColumnCounts> {
  /** The cost of introns, and of the far parts of long gaps. */
  readonly extraBits: number;
}

/** An intron costs 8 bits to open, plus log2(length). */
export function intronBits(length: number): number {
  return 8 + Math.log2(length);
}

export function countEdits({ cigar, unknownPairs, transitions }: Hit): Edits {
  const edits = {
    matches: 0,
    mismatches: -unknownPairs | 0,
    transitions,
    gapOpens: 0,
    gapColumns: 0,
    extraBits: 0,
  };
  for (let i = 0; i < cigar.length; i++) {
    const length = lengthOf(cigar[i]);
    const code = codeOf(cigar[i]);
    if (code === EQUAL) edits.matches += length;
    else if (code === DIFFERENT) edits.mismatches += length;
    else if (code === SKIP) edits.extraBits += intronBits(length);
    else {
      edits.gapOpens++;
      edits.gapColumns += Math.min(length, SHORT_GAP);
      const far = Math.max(0, length - SHORT_GAP);
      const followsInsertion = code === DELETION && i > 0 && codeOf(cigar[i - 1]) === INSERTION;
      const unaligned = followsInsertion
        ? Math.min(far, Math.max(0, (lengthOf(cigar[i - 1])) - SHORT_GAP))
        : 0;
      edits.extraBits += (far - 2 * unaligned) * BITS_PER_LONG_GAP_BASE +
        unaligned * BITS_PER_UNALIGNED_BASE;
    }
  }
  return edits;
}

export function bitsUnder(edits: Edits, scheme: ScoringScheme): number {
  return scoreOf(edits, scheme) * scheme.bitsPerPoint - edits.extraBits;
}

/** The scheme under which the alignment is likeliest. */
export function likeliestScheme(edits: Edits): ScoringScheme {
  let best = CLEAN;
  let most = -Infinity;
  for (let i = 0; i < SCHEMES.length; i++) {
    const bits = bitsUnder(edits, SCHEMES[i]);
    if (bits <= most) continue;
    best = SCHEMES[i];
    most = bits;
  }
  return best;
}

export function bestBits(edits: Edits): number {
  return bitsUnder(edits, likeliestScheme(edits));
}

export function bitsOf(hit: Hit): number {
  return bestBits(countEdits(hit));
}

/** The scheme to align under. It favours `CLEAN`, so that all reads over an indel get one CIGAR. */
export function schemeFor({ matches, mismatches, gapOpens }: ColumnCounts): ScoringScheme {
  const columns = matches + mismatches + gapOpens;
  const isNoisy = gapOpens >= Math.max(MIN_GAPS_FOR_RATE, MIN_NOISY_GAPS * columns) &&
    mismatches <= MAX_MISMATCHES_PER_NOISY_GAP * gapOpens;
  if (isNoisy) return NOISY;
  const rate = (mismatches + gapOpens) / columns;
  return rate <= MAX_CLEAN_ERRORS ? CLEAN : rate <= MAX_MODERATE_ERRORS ? MODERATE : DISTANT;
}
