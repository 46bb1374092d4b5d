/**
 * E-values for blast2bam's own alignments (hits), from Karlin-Altschul statistics. They decide
 * whether a realigned read is reported as mapped, since the search's e-value no longer applies. A
 * scheme is one of four sets of alignment scores, and a hit is judged under the one that gives it
 * the highest bit score. Its edits are its counts of matches, mismatches and gaps.
 */

import { codeOf, DIFFERENT, EQUAL, lengthOf, SKIP } from "../../model/sam/cigar.ts";
import { type Hit, querySpan } from "../../model/sam/hit.ts";
import { transitionDiscount } from "./scoring.ts";
import {
  countEdits,
  type Edits,
  intronBits,
  likeliestScheme,
  type ScoringScheme,
} from "./scoring_schemes.ts";

/** The probability that two random bases match, if all four are equally frequent. */
const UNIFORM_MATCH = 0.25;
/**
 * The multiple-testing correction for scoring a hit under the best of four schemes. They are
 * correlated: of 30,000 random mates, twice as many passed an e-value cutoff as under one scheme.
 */
const SCHEME_TRIALS = 2;
/** A hit with this bit score is significant under any correction, so none is computed. */
export const CERTAIN_BITS = 128;
/** Match probabilities are rounded to this many steps, so that their factors can be cached. */
const PROBABILITY_STEPS = 256;

/**
 * The expected number of alignments this good between a random read of `length` bases and both
 * strands of `searched` reference bases: E = K m n 2^-S.
 *
 * S is the bit score of the hit's best segment, reduced if the read's base composition is biased. n
 * is twice `searched`, and m is the number of read positions at which such a segment can start. The
 * result decides whether an alignment is significant enough to report. It is multiplied by
 * `SCHEME_TRIALS`. An exact match of the whole read is exempt from both corrections.
 */
export function evalueOf(
  hit: Hit,
  read: Uint8Array | undefined,
  length: number,
  searched: number,
): number {
  const edits = countEdits(hit);
  const scheme = likeliestScheme(edits);
  const bits = bestStretchBits(hit, edits, scheme);
  const bases = Math.round(bits / (scheme.match * scheme.bitsPerPoint));
  const isExact = hit.editDistance === 0 && querySpan(hit) === length;
  const composition = read && bits < CERTAIN_BITS && !isExact
    ? compositionFactor(matchProbability(read, hit.queryStart - 1, hit.queryEnd), scheme)
    : 1;
  const trials = isExact ? 1 : SCHEME_TRIALS;
  return trials * scheme.k * (length - bases + 1) * 2 * searched * 2 ** -(bits * composition);
}

const baseCounts = new Int32Array(4);

/**
 * The probability that two bases drawn from this range are equal (Simpson's index). It is about
 * 0.25 for random sequence, and approaches 1 for low-complexity sequence.
 */
export function matchProbability(bases: Uint8Array, start: number, end: number): number {
  for (let code = 0; code < 4; code++) baseCounts[code] = 0;
  // Bits 1 and 2 of the ASCII code distinguish A, C, G and T.
  for (let i = start; i < end; i++) baseCounts[bases[i] >> 1 & 3]++;
  let pairs = 0;
  for (let code = 0; code < 4; code++) pairs += baseCounts[code] * (baseCounts[code] - 1);
  return pairs / Math.max(1, (end - start) * (end - start - 1));
}

/**
 * The bit score of the best local segment of a hit, whose ends may have been extended at a loss.
 * The CIGAR does not say which mismatches are transitions, so each costs the hit's mean penalty.
 */
function bestStretchBits(
  { cigar }: Hit,
  { mismatches, transitions }: Edits,
  scheme: ScoringScheme,
): number {
  const { match, gapOpen, gapExtend, bitsPerPoint } = scheme;
  const mismatch = scheme.mismatch - transitionDiscount(scheme) * transitions / (mismatches || 1);
  let best = 0;
  let bits = 0;
  for (let i = 0; i < cigar.length; i++) {
    const length = lengthOf(cigar[i]);
    const code = codeOf(cigar[i]);
    const points = code === EQUAL
      ? length * match
      : -(code === DIFFERENT ? length * mismatch : gapOpen + length * gapExtend);
    bits += code === SKIP ? -intronBits(length) : points * bitsPerPoint;
    bits = Math.max(0, bits);
    best = Math.max(best, bits);
  }
  return best;
}

const compositionFactors = new Map<ScoringScheme, Float64Array>();

/**
 * The factor by which a bit score shrinks for biased base composition, under which bases match by
 * chance with the given `probability`: lambda(probability) / lambda(1/4).
 */
function compositionFactor(probability: number, scheme: ScoringScheme): number {
  if (probability <= UNIFORM_MATCH) return 1;
  let factors = compositionFactors.get(scheme);
  if (factors === undefined) {
    const uniform = lambdaOf(UNIFORM_MATCH, scheme);
    factors = new Float64Array(PROBABILITY_STEPS + 1).map((_, step) =>
      lambdaOf(Math.max(UNIFORM_MATCH, step / PROBABILITY_STEPS), scheme) / uniform
    );
    compositionFactors.set(scheme, factors);
  }
  return factors[Math.round(probability * PROBABILITY_STEPS)];
}

/**
 * Karlin-Altschul lambda: the positive root of E[exp(lambda * score)] = 1, by four steps of
 * Newton's method. Random bases match with the given probability, and a third of mismatches are
 * transitions. Returns 0 if the expected score is not negative.
 */
function lambdaOf(probability: number, { match, mismatch, transition }: ScoringScheme): number {
  const third = (1 - probability) / 3;
  if (probability * match >= third * (transition + 2 * mismatch)) return 0;
  let lambda = -Math.log(probability) / match;
  for (let step = 0; step < 4; step++) {
    const matches = probability * Math.exp(lambda * match);
    const transitions = third * Math.exp(-lambda * transition);
    const transversions = 2 * third * Math.exp(-lambda * mismatch);
    lambda -= (matches + transitions + transversions - 1) /
      (matches * match - transitions * transition - transversions * mismatch);
  }
  return lambda;
}
