/**
 * The odds that a read comes from a copy of a repeat or gene that the reference lacks, so that even
 * its best alignment is wrong. The constants were calibrated on bacterial and human reads with and
 * without a true locus; docs/figures.md has the result.
 */

import { codeOf, consumesQuery, DIFFERENT, EQUAL, lengthOf } from "../../../model/cigar.ts";
import { type Hit, querySpan, sharedBases } from "../../../model/hit.ts";
import { type Candidate, errorRateOf, isRival } from "./candidates.ts";

/** The prior odds for a diverged read. */
const PRIOR_ODDS = 1 / 2000;
/** Copies this far apart are common. Below this error rate, the prior falls with its cube. */
const DIVERGED = 0.1;
/** A mate that is unmapped or discordant is this many times as common for such a read. */
export const IMPROPER_PAIR_RATIO = 32;
/** So is a clip of over `MAX_USUAL_CLIP` bases, where the copy ends. */
const CLIP_RATIO = 4;
const MAX_USUAL_CLIP = 15;

/**
 * The likelihood ratio of a read without rivals. Duplications are rarer in a genome smaller than a
 * bacterium's, and fewer of them cover an alignment longer than a short read.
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
/** Neighbouring bases are not independent, so one read's evidence is capped. */
const MAX_RATIO = 1000;

export function missingCopyPrior(chosen: Candidate): number {
  const share = Math.min(1, errorRateOf(chosen) / DIVERGED);
  return PRIOR_ODDS * share * share * share;
}

/**
 * How much likelier a read's alignments are if it comes from a missing copy than from `chosen`.
 * `candidates` has the best first, and `searched` is the length of the reference.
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
    // A repeat within a longer alignment says nothing about the rest of it.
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

function markMatches(hit: Hit, readLength: number): void {
  if (marks.length < readLength) marks = new Uint8Array(2 * readLength);
  marks.fill(0, 0, readLength);
  forEachRun(hit, (start, end, code) => {
    for (let at = start; at < end; at++) marks[at] = code;
  });
}

/** Counts the bases that match only the chosen hit, and those that match only its rival. */
function countVotes(rival: Hit, votes: { chosen: number; rival: number }): void {
  forEachRun(rival, (start, end, code) => {
    for (let at = start; at < end; at++) {
      if (code === DIFFERENT && marks[at] === EQUAL) votes.chosen++;
      else if (code === EQUAL && marks[at] === DIFFERENT) votes.rival++;
    }
  });
}

/** Visits each CIGAR operation with its range of the read, counted from 0. */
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
