/**
 * The odds that a read comes from a copy of a repeat or gene that the reference lacks, so that even
 * its best alignment is wrong. A "rival" is an alignment of the same bases at another locus. The
 * constants were calibrated on bacterial and human reads with and without a true locus;
 * docs/figures.md has the results.
 *
 * The mapper policy adds these odds to those of a wrong locus, which lowers MAPQ. A candidate is a
 * scored alignment (hit) of the read, and `chosen` is the one to be reported.
 */

import { codeOf, consumesQuery, DIFFERENT, EQUAL, lengthOf } from "../../../model/sam/cigar.ts";
import { type Hit, querySpan, sharedBases } from "../../../model/sam/hit.ts";
import { type Candidate, errorRateOf, isRival } from "./candidates.ts";

/** The prior odds for a read with an error rate of at least `DIVERGED`. */
const PRIOR_ODDS = 1 / 2000;
/** Repeat copies commonly differ by this much. For lower error rates, the prior falls cubically. */
const DIVERGED = 0.1;
/** How much more often a read from a missing copy has an unmapped or discordant mate. */
export const IMPROPER_PAIR_RATIO = 32;
/** How much more often it has over `MAX_USUAL_CLIP` soft-clipped bases, because the copy ends. */
const CLIP_RATIO = 4;
const MAX_USUAL_CLIP = 15;

/**
 * The likelihood ratio for a read without rivals. It is scaled down for a genome smaller than
 * `genome`, which has fewer duplications, and an alignment longer than `span`, which fewer cover.
 */
const UNIQUE = { ratio: 1 / 4, genome: 5_000_000, span: 150 };
/** The evidence is averaged over this many of the best rivals. */
const MAX_COMPARED = 3;
/**
 * At the bases that match only one of two loci, a read from a third copy matches the worse locus
 * almost half of the time. A read from the better locus does so at its error rate, plus a share for
 * the mutations of the reference itself.
 */
const THIRD_COPY_SHARE = 0.45;
const REFERENCE_MUTATION_SHARE = 0.1;
/** Neighboring bases are not independent, so one read's likelihood ratio is capped. */
const MAX_RATIO = 1000;

/** The prior odds of a missing copy, from the error rate of the chosen alignment. */
export function missingCopyPrior(chosen: Candidate): number {
  const share = Math.min(1, errorRateOf(chosen) / DIVERGED);
  return PRIOR_ODDS * share * share * share;
}

/**
 * The likelihood ratio of a missing copy against `chosen` as the read's origin. The evidence is a
 * long soft clip, and bases that match a rival but not `chosen`. `candidates` must be sorted best
 * first, and `searched` is the length of the reference.
 */
export function missingCopyRatio(
  chosen: Candidate,
  candidates: readonly Candidate[],
  readLength: number,
  searched: number,
): number {
  const span = querySpan(chosen.hit);
  const clipRatio = readLength - span > MAX_USUAL_CLIP ? CLIP_RATIO : 1;
  const votes = { chosen: 0, rival: 0 };
  let compared = 0;
  for (let i = 0; i < candidates.length && compared < MAX_COMPARED; i++) {
    // A short repeat within a longer alignment is no evidence about the rest of it.
    const coversMost = 2 * sharedBases(candidates[i].hit, chosen.hit) > span;
    if (!coversMost || !isRival(candidates[i], chosen)) continue;
    if (compared++ === 0) markMatches(chosen.hit, readLength);
    countVotes(candidates[i].hit, votes);
  }
  if (compared === 0) {
    return clipRatio * UNIQUE.ratio * Math.min(1, searched / UNIQUE.genome) *
      Math.min(1, UNIQUE.span / span);
  }
  const share = Math.min(THIRD_COPY_SHARE, errorRateOf(chosen) + REFERENCE_MUTATION_SHARE);
  const logRatio = votes.rival * Math.log(THIRD_COPY_SHARE / share) +
    votes.chosen * Math.log((1 - THIRD_COPY_SHARE) / (1 - share));
  return clipRatio * Math.min(MAX_RATIO, Math.exp(logRatio / compared));
}

/** For each base of the read, the CIGAR operation of the chosen hit, or 0. */
let marks = new Uint8Array(0);

/** Records the chosen hit's operations in `marks`, for `countVotes`. */
function markMatches(hit: Hit, readLength: number): void {
  if (marks.length < readLength) marks = new Uint8Array(2 * readLength);
  marks.fill(0, 0, readLength);
  forEachRun(hit, (start, end, code) => {
    for (let at = start; at < end; at++) marks[at] = code;
  });
}

/**
 * Adds to `votes` the read bases that match only the chosen hit, and those that match only `rival`.
 */
function countVotes(rival: Hit, votes: { chosen: number; rival: number }): void {
  forEachRun(rival, (start, end, code) => {
    for (let at = start; at < end; at++) {
      if (code === DIFFERENT && marks[at] === EQUAL) votes.chosen++;
      else if (code === EQUAL && marks[at] === DIFFERENT) votes.rival++;
    }
  });
}

/** Visits each CIGAR operation that consumes read bases, with its 0-based, half-open read range. */
function forEachRun(
  { cigar, reverse, queryStart, queryEnd }: Hit,
  visit: (start: number, end: number, code: number) => void,
): void {
  for (let i = 0, before = 0; i < cigar.length; i++) {
    if (!consumesQuery(codeOf(cigar[i]))) continue;
    const length = lengthOf(cigar[i]);
    const start = reverse ? queryEnd - before - length : queryStart - 1 + before;
    visit(start, start + length, codeOf(cigar[i]));
    before += length;
  }
}
