/**
 * Aligns fragments (reads or read pairs) to the drafts, the working sequences of the genomes. All
 * alignments of a fragment are its candidates. Those chosen to count as evidence are its
 * placements.
 *
 * A draft's `referenceSpan` is its part that corresponds to the reference. The rest is extension,
 * assembled beyond the reference's ends. A candidate's `query` is the aligned part of its read, and
 * `mate` is that read's index in the fragment. A fragment's weight is the number of input fragments
 * that it represents after downsampling.
 */

import { copyBytes } from "../../model/util/slab.ts";
import type { Aligner } from "../alignment/aligner.ts";
import { leftAlign } from "../alignment/left_align.ts";
import { SCORING } from "../alignment/scoring.ts";
import type { Draft } from "../draft.ts";
import { overlapLength, reverseComplementOf } from "../sequence.ts";
import { markEvidence } from "./evidence.ts";
import { arePaired, type Candidate, type Fragment, type Placement } from "./fragment.ts";

/** Depth is compared in bins of this size, over this many on each side of a read. */
const LOCAL_DEPTH = { binBases: 128, reach: 2 };

/** Replaces the candidates of a fragment with the alignments of its reads to the current drafts. */
export function alignFragment(
  fragment: Fragment,
  drafts: readonly Draft[],
  aligner: Aligner,
): void {
  const candidates: Candidate[] = fragment.candidates = [];
  fragment.reads.forEach(({ bases }, mate) => {
    for (const { target, start, end, isReverse, query, path, score } of aligner.align(bases)) {
      candidates.push({ draft: drafts[target], start, end, mate, isReverse, query, path, score });
    }
  });
}

/**
 * Turns the candidates of the `changed` fragments into placements. A fragment that fits two drafts
 * equally goes to the one that has more reads of its own nearby, so that a strain with no reads in
 * a conserved gene does not borrow those of another. Such ties are settled anew among `all`
 * fragments, so the placements of unchanged ones may be replaced too.
 */
export function placeFragments(changed: readonly Fragment[], all: readonly Fragment[]): void {
  const isTied = (fragment: Fragment): boolean => hasTieBetweenDrafts(rankedCandidates(fragment));
  for (const fragment of changed) place(fragment, rankedCandidates(fragment));
  const tied = new Set(all.filter((fragment) => hasSeveralDrafts(fragment) && isTied(fragment)));
  if (tied.size === 0) return;
  const depthNear = localDepths(all.filter((fragment) => !tied.has(fragment)));
  for (const fragment of tied) {
    const ranked = rankedCandidates(fragment).map((one) => ({
      ...one,
      depth: depthNear(one.candidate),
    }));
    place(fragment, ranked.sort((a, b) => b.score - a.score || b.depth - a.depth));
  }
}

/** A candidate, and its score together with that of the best mate that pairs with it. */
interface Ranked {
  readonly candidate: Candidate;
  readonly score: number;
}

/** The candidates of a fragment, with the best score for the pair first. */
function rankedCandidates({ candidates }: Fragment): Ranked[] {
  return candidates.map((candidate) => {
    let mateScore = 0;
    for (const other of candidates) {
      if (arePaired(candidate, other)) mateScore = Math.max(mateScore, other.score);
    }
    return { candidate, score: candidate.score + mateScore };
  }).sort((a, b) => b.score - a.score);
}

/**
 * Whether `better` also aligns over half of the read's bases that `worse` does. The two then
 * compete for those bases, whereas other alignments place separate parts of the read.
 */
function isRival(worse: Candidate, better: Candidate): boolean {
  return worse.mate === better.mate &&
    2 * overlapLength(worse.query, better.query) > worse.query.end - worse.query.start;
}

/** Whether a fragment aligns to more than one draft: a quick test before ranking it for a tie. */
function hasSeveralDrafts({ candidates }: Fragment): boolean {
  return candidates.some(({ draft }) => draft !== candidates[0].draft);
}

/** Whether another draft fits the fragment as well as its best one, so that depth must decide. */
function hasTieBetweenDrafts([best, ...others]: readonly Ranked[]): boolean {
  return others.some(({ candidate, score }) =>
    score === best.score && candidate.draft !== best.candidate.draft
  );
}

/**
 * Sets the placements of a fragment. Each part of a read is placed at its best alignment. It is
 * also placed in other copies of a repeat that score nearly as well: within half of what the best
 * alignment itself loses to errors.
 */
function place(fragment: Fragment, ranked: readonly Ranked[]): void {
  const groups: { best: Ranked; copies: Ranked[] }[] = [];
  for (const one of ranked) {
    const { candidate } = one;
    const group = groups.find(({ best }) => isRival(candidate, best.candidate));
    if (group === undefined) groups.push({ best: one, copies: [one] });
    else if (candidate.draft === group.best.candidate.draft) {
      const { query, score } = group.best.candidate;
      const tolerance = (SCORING.match * (query.end - query.start) - score) / 2;
      const isNewCopy = group.copies.every((copy) => overlapLength(copy.candidate, candidate) <= 0);
      if (isNewCopy && one.score >= group.best.score - tolerance) group.copies.push(one);
    }
  }
  fragment.placements = [];
  for (const { best, copies } of groups) {
    // The overlapping ends of a circle's draft are one place, and not copies that share the read.
    const shared = Math.max(
      1,
      copies.filter(({ candidate }) => isWithinReference(candidate)).length,
    );
    for (const { candidate, score } of copies) {
      fragment.placements.push(placementOf(fragment, candidate, shared, score < best.score));
    }
  }
  // This excludes primers, and doubtful bases beside clips, from what each placement counts for.
  markEvidence(fragment.placements);
}

/**
 * Whether an alignment stays out of the draft's extensions. Only such alignments count as copies of
 * a repeat, since the extension of a circular genome merely repeats its other end.
 */
function isWithinReference({ draft: { referenceSpan }, start, end }: Candidate): boolean {
  return start >= referenceSpan.start && end <= referenceSpan.end;
}

/**
 * Converts a candidate to a placement: orients the read along the draft, and left-aligns its gaps.
 * `copies` is the number of repeat copies that share the read, and `isWeakerCopy` says that another
 * of them fits better.
 */
function placementOf(
  fragment: Fragment,
  candidate: Candidate,
  copies: number,
  isWeakerCopy: boolean,
): Placement {
  const { draft, start, end, mate, isReverse, query } = candidate;
  const read = fragment.reads[mate];
  const { bases, qualities } = !isReverse ? read : read.reverse ??= {
    bases: reverseComplementOf(read.bases),
    qualities: copyBytes(read.qualities).reverse(),
  };
  const queryStart = isReverse ? bases.length - query.end : query.start;
  return {
    fragment,
    draft,
    start,
    end,
    mate,
    isReverse,
    bases,
    qualities,
    queryStart,
    queryEnd: queryStart + query.end - query.start,
    path: leftAlign(candidate.path, bases, queryStart, draft.bases, start),
    copies,
    isWeakerCopy,
    evidenceStart: start,
    evidenceEnd: end,
    hasLeftPrimer: false,
    hasRightPrimer: false,
  };
}

/**
 * Returns a measure of the depth that the fragments give around a candidate. It breaks ties between
 * drafts.
 */
function localDepths(fragments: readonly Fragment[]): (candidate: Candidate) => number {
  const bins = new Map<Draft, Float64Array>();
  const totals = new Map<Draft, number>();
  const binOf = (position: number): number => Math.floor(position / LOCAL_DEPTH.binBases);
  for (const { placements, weight } of fragments) {
    for (const { draft, start, end } of placements) {
      if (!bins.has(draft)) bins.set(draft, new Float64Array(binOf(draft.bases.length) + 1));
      const own = bins.get(draft)!;
      for (let bin = binOf(start); bin <= binOf(end); bin++) own[bin] += weight;
      totals.set(draft, (totals.get(draft) ?? 0) + weight);
    }
  }
  return ({ draft, start, end }) => {
    const [first, last] = [binOf(start) - LOCAL_DEPTH.reach, binOf(end) + LOCAL_DEPTH.reach];
    const near =
      bins.get(draft)?.subarray(Math.max(0, first), last + 1).reduce((a, b) => a + b, 0) ?? 0;
    // Where neither draft has reads nearby, the one with more reads in all wins.
    return near + 1 - 1 / (1 + (totals.get(draft) ?? 0));
  };
}
