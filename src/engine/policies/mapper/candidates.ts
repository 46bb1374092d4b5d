import { type Hit, isSamePlace, querySpan, sharedBases } from "../../../model/hit.ts";
import { SIGNIFICANT_EVALUE } from "../../../model/hsp.ts";
import { mapFew, sortFew } from "../../../model/few.ts";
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

/** An alignment that may be a read's true one, with the numbers that rank it. */
export interface Candidate {
  readonly hit: Hit;
  /** Missing for translated hits and those without bases, where the search's own score has to do. */
  readonly edits: Edits | undefined;
  readonly evalue: number;
  readonly isRescued: boolean;
  /** A hash of the read's name and the position, so that reads spread evenly over a repeat's copies. */
  readonly tieBreak: number;
  /** The log2 likelihood of the read here. `rankCandidates` puts all of a read's on one scale. */
  bits: number;
  /** The likelihood relative to the read's best candidate: 2^(bits - best bits). */
  weight: number;
  /** The prior that the mate's candidates give this one. 1 for a read without a mapped mate. */
  support: number;
}

/** What is the same for all candidates of a template. */
export interface CandidateContext {
  readonly nameHash: number;
  /** The length of the reference. */
  readonly searched: number;
  /** Whether hits are our own alignments, to which the search's e-values no longer apply. */
  readonly isRealigned: boolean;
}

/** A short read cannot reach a low e-value, so the bar is lower for one that aligns whole. */
const WHOLE_READ_EVALUE = 0.01;
/** The shortest primers and microRNAs. An exact match of one is kept, and MAPQ tells its worth. */
const MIN_EXACT_READ = 16;

export function candidateOf(
  hit: Hit,
  read: Pick<MatchedRead, "bases" | "length">,
  isRescued: boolean,
  { nameHash, searched, isRealigned }: CandidateContext,
): Candidate {
  const translation = hit.notes?.translation;
  const edits = hit.md && !translation ? countEdits(hit) : undefined;
  const bits = edits
    ? bestBits(edits)
    : translation?.bits ?? hit.bitScore ?? hit.columns - 2 * hit.editDistance;
  const isOurs = isRealigned && hit.md !== undefined;
  let evalue = isOurs ? undefined : hit.evalue;
  evalue ??= edits && bits < CERTAIN_BITS
    ? evalueOf(hit, read.bases, read.length, searched)
    : read.length * searched * 2 ** -bits;
  // BLAST's e-value allows for amino-acid composition, but may sum several frames: take the worse.
  if (isOurs && translation) {
    evalue = Math.max(evalue, (hit.evalue ?? 0) * 2 ** ((hit.bitScore ?? bits) - bits));
  }
  const tieBreak = tieBreakOf(hit, nameHash);
  return { hit, edits, evalue, isRescued, tieBreak, bits, weight: 0, support: 1 };
}

function tieBreakOf({ reference, start }: Hit, nameHash: number): number {
  let hash = Math.imul(nameHash ^ start ^ reference << 20, 0x9e3779b1);
  hash = Math.imul(hash ^ hash >>> 15, 0x85ebca6b);
  return (hash ^ hash >>> 13) >>> 2;
}

/** Whether a candidate is significant without help from the mate. */
export function isCredible({ hit, evalue }: Candidate, readLength: number): boolean {
  if (evalue <= SIGNIFICANT_EVALUE) return true;
  return querySpan(hit) === readLength &&
    (evalue <= WHOLE_READ_EVALUE || hit.editDistance === 0 && readLength >= MIN_EXACT_READ);
}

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

/** Mismatches and gaps per column. A candidate without counted edits has 0. */
export function errorRateOf({ edits }: Candidate): number {
  if (edits === undefined) return 0;
  const errors = edits.mismatches + edits.gapOpens;
  return errors / Math.max(1, errors + edits.matches);
}

export function compareCandidates(a: Candidate, b: Candidate): number {
  return b.bits - a.bits || a.tieBreak - b.tieBreak;
}

/**
 * Scores all candidates of a read under the scheme of its best one, and sorts them. Scores are scaled
 * so that one more mismatch costs log2(3(1 - e) / e) bits, its likelihood ratio at the read's own
 * error rate e. So a mismatch tells loci apart well for a clean read, and poorly for a diverged one.
 * Transitions and transversions are weighed by how often the read has each.
 */
export function rankCandidates(candidates: Candidate[], readLength: number): void {
  if (candidates.length < 2) return;
  const best = candidates.reduce((a, b) => compareCandidates(a, b) <= 0 ? a : b).edits;
  if (best && candidates.every(({ edits }) => edits)) {
    const scheme = likeliestScheme(best);
    const errors = best.mismatches + best.gapOpens;
    const errorRate = Math.min((errors + 1) / (errors + best.matches + 1), 0.5);
    const scale = Math.log2(3 * (1 - errorRate) / errorRate) /
      ((scheme.match + scheme.mismatch) * scheme.bitsPerPoint);
    const share = scheme === CLEAN ? RANDOM_TRANSITION_SHARE : transitionShare(best);
    const transversionBits = Math.log2((1 - share) / (1 - RANDOM_TRANSITION_SHARE));
    // This replaces the scheme's own discount.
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

/** Of the three bases that can replace another, one makes a transition. */
const RANDOM_TRANSITION_SHARE = 1 / 3;
/** The read's own counts are added to this many random mismatches, so that a few decide nothing. */
const PRIOR_MISMATCHES = 15;

/** The estimated share of transitions among a read's mismatches. */
function transitionShare({ mismatches, transitions }: Edits): number {
  const share = (transitions + PRIOR_MISMATCHES * RANDOM_TRANSITION_SHARE) /
    (mismatches + PRIOR_MISMATCHES);
  return Math.max(RANDOM_TRANSITION_SHARE, share);
}

/** Whether two hits compete for the same bases of the read: over half of the shorter one. */
export function competes(a: Hit, b: Hit): boolean {
  return 2 * sharedBases(a, b) > Math.min(querySpan(a), querySpan(b));
}

/** Whether `other` is another locus for the same bases of the read. */
export function isRival(other: Candidate, chosen: Candidate): boolean {
  return other !== chosen && competes(other.hit, chosen.hit) && !isSamePlace(other.hit, chosen.hit);
}

/** The scores of the `AS` tag: one scale for all reads, and mild enough to stay positive. */
const RAW_SCORING: Scoring = { match: 1, mismatch: 1, transition: 1, gapOpen: 4, gapExtend: 1 };

/** What is written of a candidate, with our own scores where the search gave none. */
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
