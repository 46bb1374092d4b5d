/**
 * The four scoring schemes: for reads that are close to the reference, moderately diverged,
 * distant, or rich in indel errors. Raw scores ("points") are converted to bit scores, which are
 * comparable between schemes.
 *
 * In that order, they are `CLEAN`, `MODERATE`, `DISTANT` and `NOISY`. The aligner picks one for
 * each read, and bit scores then rank the read's hits (its alignments) and give their e-values.
 */

import {
  codeOf,
  DELETION,
  DIFFERENT,
  EQUAL,
  INSERTION,
  lengthOf,
  SKIP,
} from "../../model/sam/cigar.ts";
import type { Hit } from "../../model/sam/hit.ts";
import { BLASTN_SCORING, type ColumnCounts, scoreOf, type Scoring } from "./scoring.ts";

export interface ScoringScheme extends Required<Scoring> {
  /** The Karlin-Altschul parameters: lambda, in bits per point, and K. */
  readonly bitsPerPoint: number;
  readonly k: number;
  /** The bonus for reaching an end of the read: 10 bits, since about 1 end in 1,000 is adapter. */
  readonly endBonus: number;
  /**
   * The penalty for a splice site without a signal. Under `CLEAN`, two cost less than a mismatch.
   */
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

/**
 * The scores of blastn. The fields are copied one by one because a spread would give this object a
 * different V8 shape from the other schemes, which slows all code that reads them.
 */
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

/** For nanopore and PacBio reads, in which gaps are as common as mismatches. */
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

/** The highest error rates (mismatches and gaps per column) for `CLEAN` and for `MODERATE`. */
const MAX_CLEAN_ERRORS = 0.07;
const MAX_MODERATE_ERRORS = 0.18;
/**
 * `NOISY` needs this many gaps per column, and few mismatches per gap. Evolution produces about one
 * gap per ten mismatches, so a much higher proportion indicates sequencing errors.
 */
const MIN_NOISY_GAPS = 0.015;
const MAX_MISMATCHES_PER_NOISY_GAP = 3;
/** Fewer gaps than this are too few to estimate a rate from. */
const MIN_GAPS_FOR_RATE = 6;

/** Gap costs are two-piece affine: past this length, a base costs only `BITS_PER_LONG_GAP_BASE`. */
const SHORT_GAP = 12;
export const BITS_PER_LONG_GAP_BASE = 0.25;
/**
 * The cost per base of a stretch that is unaligned on both sequences. It is low because noisy reads
 * can have such stretches of thousands of bases.
 */
export const BITS_PER_UNALIGNED_BASE = 0.01;

/**
 * An alignment's column counts. `gapColumns` includes only the first `SHORT_GAP` bases of a gap.
 */
export interface Edits extends Required<ColumnCounts> {
  /**
   * The cost of introns and of the remaining bases of long gaps, which is the same in all schemes.
   */
  readonly extraBits: number;
}

/** The cost of an intron: 8 bits to open it, plus log2(length) for the choice of its end. */
export function intronBits(length: number): number {
  return 8 + Math.log2(length);
}

/**
 * Counts a hit's columns for scoring. Columns with an unknown base (N) are not mismatches. Where a
 * long deletion directly follows a long insertion, their common length is charged as one unaligned
 * stretch.
 */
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
      // The factor 2 also refunds what the insertion was charged for the same stretch.
      edits.extraBits += (far - 2 * unaligned) * BITS_PER_LONG_GAP_BASE +
        unaligned * BITS_PER_UNALIGNED_BASE;
    }
  }
  return edits;
}

/** The bit score of an alignment under one scheme. */
export function bitsUnder(edits: Edits, scheme: ScoringScheme): number {
  return scoreOf(edits, scheme) * scheme.bitsPerPoint - edits.extraBits;
}

/** The scheme that gives the alignment the highest bit score. */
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

/** The highest bit score of an alignment under any scheme. */
export function bestBits(edits: Edits): number {
  return bitsUnder(edits, likeliestScheme(edits));
}

/**
 * The bit score of a hit, under the scheme that suits it best. It makes hits comparable even if
 * they were aligned under different schemes.
 */
export function bitsOf(hit: Hit): number {
  return bestBits(countEdits(hit));
}

/**
 * The scheme to align with, given a read's error rates. It favors `CLEAN` more than
 * `likeliestScheme` does, so that all reads across an indel are aligned alike and agree on it.
 */
export function schemeFor({ matches, mismatches, gapOpens }: ColumnCounts): ScoringScheme {
  const columns = matches + mismatches + gapOpens;
  const isNoisy = gapOpens >= Math.max(MIN_GAPS_FOR_RATE, MIN_NOISY_GAPS * columns) &&
    mismatches <= MAX_MISMATCHES_PER_NOISY_GAP * gapOpens;
  if (isNoisy) return NOISY;
  const rate = (mismatches + gapOpens) / columns;
  return rate <= MAX_CLEAN_ERRORS ? CLEAN : rate <= MAX_MODERATE_ERRORS ? MODERATE : DISTANT;
}
