/** E-values of our own alignments, by the statistics of Karlin and Altschul. */

import { codeOf, consumesQuery, DIFFERENT, EQUAL, lengthOf, SKIP } from "../../model/cigar.ts";
import { type Hit, querySpan } from "../../model/hit.ts";
import { countEdits, intronBits, likeliestScheme, type ScoringScheme } from "./scoring_schemes.ts";

/** The probability that two random bases match, where all four are equally common. */
const UNIFORM_MATCH = 0.25;
/** No correction makes a hit of this score doubtful, so none is worked out. */
export const CERTAIN_BITS = 128;

/**
 * How many alignments as good as this one a random read would have on both strands of `searched`
 * bases: E = K m n 2^-S. S is the bit score of the hit's best stretch, less for skewed composition.
 * n is twice `searched`, and m counts the positions in the read at which such a stretch can start.
 */
export function evalueOf(
  hit: Hit,
  read: Uint8Array | undefined,
  length: number,
  searched: number,
): number {
  const scheme = likeliestScheme(countEdits(hit));
  const { bits, bases } = bestStretch(hit, scheme);
  const isExact = hit.editDistance === 0 && querySpan(hit) === length;
  const composition = read && bits < CERTAIN_BITS && !isExact
    ? compositionFactor(matchProbability(read, hit.queryStart - 1, hit.queryEnd), scheme)
    : 1;
  return scheme.k * (length - bases + 1) * 2 * searched * 2 ** -(bits * composition);
}

/** The probability that two bases drawn from this stretch are equal: Simpson's index. */
export function matchProbability(bases: Uint8Array, start: number, end: number): number {
  const counts = [0, 0, 0, 0];
  for (let i = start; i < end; i++) counts[bases[i] >> 1 & 3]++;
  const pairs = counts.reduce((sum, count) => sum + count * (count - 1), 0);
  return pairs / Math.max(1, (end - start) * (end - start - 1));
}

/** The best local alignment within a hit, which may have been extended to the ends of its read. */
function bestStretch({ cigar }: Hit, scheme: ScoringScheme): { bits: number; bases: number } {
  const { match, mismatch, gapOpen, gapExtend, bitsPerPoint } = scheme;
  const best = { bits: 0, bases: 0 };
  let bits = 0;
  let bases = 0;
  for (let i = 0; i < cigar.length; i++) {
    const length = lengthOf(cigar[i]);
    const code = codeOf(cigar[i]);
    const points = code === EQUAL
      ? length * match
      : -(code === DIFFERENT ? length * mismatch : gapOpen + length * gapExtend);
    bits += code === SKIP ? -intronBits(length) : points * bitsPerPoint;
    if (consumesQuery(code)) bases += length;
    if (bits <= 0) bits = bases = 0;
    else if (bits > best.bits) {
      best.bits = bits;
      best.bases = bases;
    }
  }
  return best;
}

const uniformLambdas = new Map<ScoringScheme, number>();

/** Skewed bases match more often at random, so a score is worth lambda(p) / lambda(1/4) as much. */
function compositionFactor(probability: number, scheme: ScoringScheme): number {
  if (probability <= UNIFORM_MATCH) return 1;
  if (!uniformLambdas.has(scheme)) uniformLambdas.set(scheme, lambdaOf(UNIFORM_MATCH, scheme));
  return lambdaOf(probability, scheme) / uniformLambdas.get(scheme)!;
}

/** The positive root of p e^(lambda match) + (1 - p) e^(-lambda mismatch) = 1, by Newton's method. */
function lambdaOf(probability: number, { match, mismatch }: ScoringScheme): number {
  if (probability * match >= (1 - probability) * mismatch) return 0;
  let lambda = -Math.log(probability) / match;
  for (let step = 0; step < 4; step++) {
    const up = probability * Math.exp(lambda * match);
    const down = (1 - probability) * Math.exp(-lambda * mismatch);
    lambda -= (up + down - 1) / (up * match - down * mismatch);
  }
  return lambda;
}
