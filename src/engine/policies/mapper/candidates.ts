/**
 * Candidates: the alignments of a read that could be its true origin, scored for the mapper policy.
 * A "rival" of a candidate is one at another locus for the same bases of the read.
 *
 * The mapper policy chooses records and MAPQ as a read mapper would. A hit is an alignment with a
 * CIGAR, and its edits are its counts of matches, mismatches and gaps. A scheme is one of four sets
 * of alignment scores; `CLEAN` is the one for reads close to the reference. `isSamePlace` tests
 * whether two hits are variants of one alignment. `SIGNIFICANT_EVALUE` is the e-value cutoff for
 * significance, 0.001.
 */

import { type Hit, isSamePlace, querySpan, sharedBases } from "../../../model/sam/hit.ts";
import { SIGNIFICANT_EVALUE } from "../../../model/hsp.ts";
import { mapFew, sortFew } from "../../../model/util/few.ts";
import { scoreOf, type Scoring, transitionDiscount } from "../../alignment/scoring.ts";
import {
  bestBits,
  bitsUnder,
  CLEAN,
  countEdits,
  type Edits,
  likeliestScheme,
} from "../../alignment/scoring_schemes.ts";
import { CERTAIN_BITS, evalueOf } from "../../alignment/significance.ts";
import type { MatchedRead } from "../../join/matched.ts";

/** An alignment of a read, with the values that rank it. */
export interface Candidate {
  readonly hit: Hit;
  /**
   * Column counts. Undefined for translated hits and hits without bases, which use the search's
   * score.
   */
  readonly edits: Edits | undefined;
  readonly evalue: number;
  readonly isRescued: boolean;
  /**
   * A hash of the read name and position, so that tied reads spread evenly over a repeat's copies.
   */
  readonly tieBreak: number;
  /** The log2 likelihood of the read at this locus. `rankCandidates` rescales it. */
  bits: number;
  /** The likelihood relative to the read's best candidate: 2^(bits - best bits). */
  weight: number;
  /** The prior weight that the mate's candidates give this one. It is 1 without a mapped mate. */
  support: number;
}

/** The values that all candidates of a template share. */
export interface CandidateContext {
  readonly nameHash: number;
  /** The total length of the reference. */
  readonly searched: number;
  /** Whether the hits were realigned, so that the search's e-values no longer apply. */
  readonly isRealigned: boolean;
}

/**
 * The e-value cutoff for a full-length alignment. It is lenient, for the sake of very short reads.
 */
const WHOLE_READ_EVALUE = 0.01;
/**
 * The length of the shortest primers and microRNAs. A full-length exact match of at least this
 * length is always kept, and its MAPQ shows how reliable it is.
 */
const MIN_EXACT_READ = 16;
/** One of the three possible substitutions of a base is a transition. */
const RANDOM_TRANSITION_SHARE = 1 / 3;
/** A pseudocount of random mismatches, so that a few observed ones barely move the estimate. */
const PRIOR_MISMATCHES = 15;
/** The scores for the `AS` tag: the same for all reads, and lenient enough to stay positive. */
const RAW_SCORING: Scoring = { match: 1, mismatch: 1, transition: 1, gapOpen: 4, gapExtend: 1 };

/** Scores a hit. The e-value is the search's if the hit is unchanged, and is computed otherwise. */
export function candidateOf(
  hit: Hit,
  read: Pick<MatchedRead, "bases" | "length">,
  isRescued: boolean,
  { nameHash, searched, isRealigned }: CandidateContext,
): Candidate {
  const translation = hit.notes?.translation;
  const edits = hit.md && !translation ? countEdits(hit) : undefined;
  // Without any score, each match counts as one bit and each difference as minus one.
  const bits = edits
    ? bestBits(edits)
    : translation?.bits ?? hit.bitScore ?? hit.columns - 2 * hit.editDistance;
  const isOwnAlignment = isRealigned && hit.md !== undefined;
  let evalue = isOwnAlignment ? undefined : hit.evalue;
  evalue ??= edits && bits < CERTAIN_BITS
    ? evalueOf(hit, read.bases, read.length, searched)
    : read.length * searched * 2 ** -bits;
  // BLAST's e-value corrects for amino acid composition, but may combine several frames. Use the
  // larger of the two.
  if (isOwnAlignment && translation) {
    evalue = Math.max(evalue, (hit.evalue ?? 0) * 2 ** ((hit.bitScore ?? bits) - bits));
  }
  const tieBreak = tieBreakOf(hit, nameHash);
  return { hit, edits, evalue, isRescued, tieBreak, bits, weight: 0, support: 1 };
}

/**
 * A pseudorandom rank from the read's name and the hit's position. It picks among equally good loci
 * without favoring one, and gives the same choice in every run.
 */
function tieBreakOf({ reference, start }: Hit, nameHash: number): number {
  let hash = Math.imul(nameHash ^ start ^ reference << 20, 0x9e3779b1);
  hash = Math.imul(hash ^ hash >>> 15, 0x85ebca6b);
  return (hash ^ hash >>> 13) >>> 2;
}

/**
 * Whether a candidate is significant by itself, without evidence from the mate. A full-length
 * alignment needs only `WHOLE_READ_EVALUE`, or to be exact and have `MIN_EXACT_READ` bases.
 */
export function isCredible({ hit, evalue }: Candidate, readLength: number): boolean {
  if (evalue <= SIGNIFICANT_EVALUE) return true;
  return querySpan(hit) === readLength &&
    (evalue <= WHOLE_READ_EVALUE || hit.editDistance === 0 && readLength >= MIN_EXACT_READ);
}

/**
 * The highest-scoring hit that is significant by itself, on a reference of `searched` bases. `map`
 * uses it between searches, to tell whether a read would be reported as mapped.
 */
export function bestCredibleHit(
  hits: readonly Hit[],
  bases: Uint8Array,
  searched: number,
  isRealigned: boolean,
): Hit | undefined {
  const read = { bases, length: bases.length };
  const context = { nameHash: 0, searched, isRealigned };
  const candidates = mapFew(hits, (hit) => candidateOf(hit, read, false, context));
  return sortFew(candidates, compareCandidates).find((one) => isCredible(one, bases.length))?.hit;
}

/**
 * Mismatches and gaps per column, or 0 if the candidate has no column counts. MAPQ is more cautious
 * at a high rate, and the parts of a split read are compared by it.
 */
export function errorRateOf({ edits }: Candidate): number {
  if (edits === undefined) return 0;
  const errors = edits.mismatches + edits.gapOpens;
  return errors / Math.max(1, errors + edits.matches);
}

/** Orders candidates best first. */
export function compareCandidates(a: Candidate, b: Candidate): number {
  return b.bits - a.bits || a.tieBreak - b.tieBreak;
}

/**
 * Rescores a read's candidates as comparable log2 likelihoods, and sorts them in place, best first.
 *
 * All are scored under the scheme of the best one. Scores are scaled so that a mismatch costs
 * log2(3(1 - e) / e) bits, its likelihood ratio at the read's own error rate e. One mismatch
 * therefore separates two loci strongly for an accurate read, and weakly for a diverged one.
 * Transitions and transversions are weighted by their frequencies in the read. Reaching an end of
 * the read earns a bonus. If any candidate lacks edits, the candidates are only sorted.
 */
export function rankCandidates(candidates: Candidate[], readLength: number): void {
  if (candidates.length < 2) return;
  const best = candidates.reduce((a, b) => compareCandidates(a, b) <= 0 ? a : b).edits;
  if (best && candidates.every(({ edits }) => edits)) {
    const scheme = likeliestScheme(best);
    const errors = best.mismatches + best.gapOpens;
    // A pseudocount keeps the rate above 0, and the cap keeps the cost of a mismatch positive.
    const errorRate = Math.min((errors + 1) / (errors + best.matches + 1), 0.5);
    const scale = Math.log2(3 * (1 - errorRate) / errorRate) /
      ((scheme.match + scheme.mismatch) * scheme.bitsPerPoint);
    const share = scheme === CLEAN ? RANDOM_TRANSITION_SHARE : transitionShare(best);
    const transversionBits = Math.log2((1 - share) / (1 - RANDOM_TRANSITION_SHARE));
    // Replace the scheme's fixed discount for transitions with the read's own.
    const transitionBits = Math.log2(share / RANDOM_TRANSITION_SHARE) -
      scale * transitionDiscount(scheme) * scheme.bitsPerPoint;
    for (const candidate of candidates) {
      const { mismatches, transitions } = candidate.edits!;
      const { queryStart, queryEnd } = candidate.hit;
      const endsReached = Number(queryStart === 1) + Number(queryEnd === readLength);
      candidate.bits = scale *
          (bitsUnder(candidate.edits!, scheme) +
            endsReached * scheme.endBonus * scheme.bitsPerPoint) +
        transitions * transitionBits + (mismatches - transitions) * transversionBits;
    }
  }
  sortFew(candidates, compareCandidates);
}

/** The estimated fraction of a read's mismatches that are transitions. It is at least 1/3. */
function transitionShare({ mismatches, transitions }: Edits): number {
  const share = (transitions + PRIOR_MISMATCHES * RANDOM_TRANSITION_SHARE) /
    (mismatches + PRIOR_MISMATCHES);
  return Math.max(RANDOM_TRANSITION_SHARE, share);
}

/**
 * Whether two hits overlap on the read by more than half of the shorter one. If so, they are
 * alternative explanations of the same bases, not parts of a split read.
 */
export function competes(a: Hit, b: Hit): boolean {
  return 2 * sharedBases(a, b) > Math.min(querySpan(a), querySpan(b));
}

/**
 * Whether `other` aligns the same bases of the read as `chosen`, at a different locus. Such a
 * candidate makes the read's origin ambiguous, so it lowers MAPQ, and can show that a part of a
 * split read is a repeat.
 */
export function isRival(other: Candidate, chosen: Candidate): boolean {
  return other !== chosen && competes(other.hit, chosen.hit) && !isSamePlace(other.hit, chosen.hit);
}

/**
 * Fills in the raw score, bit score and e-value of a hit where the search reported none. Alignments
 * made from seeds or by mate rescue have none, but their records need them for tags.
 */
export function withScores(hit: Hit, candidate: Candidate): Hit {
  const { score, bitScore, evalue } = hit;
  if (score !== undefined && bitScore !== undefined && evalue !== undefined) return hit;
  const edits = hit === candidate.hit && candidate.edits || countEdits(hit);
  return {
    ...hit,
    score: score ?? scoreOf(edits, RAW_SCORING),
    bitScore: bitScore ?? Math.round(bestBits(edits)),
    evalue: evalue ?? candidate.evalue,
  };
}
