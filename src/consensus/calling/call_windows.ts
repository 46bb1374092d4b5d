/**
 * Calls the allele of each window: a short interval of the draft (the working sequence) where reads
 * differ, and in which those that span it vote on whole alleles. A window's parts are the smaller
 * windows that it was merged from. The rival is the allele with the second most support, and a
 * doubt is a reason to write N.
 *
 * A placement is a read's alignment, and its `copies` are the repeat copies that it fits. The
 * context of a window is the window with a few more bases on each side.
 */

import { decodeText, encodeText } from "../../model/util/ascii.ts";
import type { Draft, Edit } from "../draft.ts";
import type { Placement } from "../reads/fragment.ts";
import type { Interval } from "../sequence.ts";
import {
  type Allele,
  candidateSequences,
  countAlleles,
  type Observation,
  observeWindows,
  withContext,
} from "./alleles.ts";
import { type Choice, chooseAllele } from "./choose_allele.ts";
import { chooseLength } from "./choose_length.ts";
import type { ErrorModel } from "./error_model.ts";
import { type DraftPileup, LONG_INDEL } from "./pileup.ts";
import { isLongIndel, type Window } from "./windows.ts";

export interface WindowCall extends Choice {
  readonly window: Window;
  /** The part of the draft that the alleles' sequences stand for. */
  readonly context: Interval;
  readonly alleles: readonly Allele[];
  /** An allele of another length that the errors of the run cannot rule out. */
  readonly lengthRival: Allele | undefined;
}

/**
 * Chooses the allele of each window. One that too few reads span is called by its parts instead. A
 * window without parts is called in any case. A spanned long-indel window whose best allele keeps
 * the draft's length is called twice: whole with `only` long indels as alternatives, and by its
 * parts with `only` the short differences.
 */
export function callWindows(
  windows: readonly Window[],
  pileup: DraftPileup,
  placements: readonly Placement[],
  errors: ErrorModel,
  minDepth: number,
): WindowCall[] {
  if (windows.length === 0) return [];
  const parts: Window[] = [];
  const calls = observeWindows(windows, placements, pileup.bases).flatMap((spanning, index) => {
    const window = windows[index];
    const isSpanned = spanning.length >= minDepth;
    const call = callWindow(window, spanning, pileup, errors, minDepth);
    // Once a long indel is ruled out, the small differences in its window are best judged one by
    // one.
    const keepsLength = isLongIndel(window) &&
      call.best.sequence.length === call.context.end - call.context.start;
    if (window.parts.length === 0 || isSpanned && !keepsLength) return [call];
    parts.push(
      ...window.parts.map((part): Window => isSpanned ? { ...part, only: "short" } : part),
    );
    return isSpanned
      ? [callWindow({ ...window, only: "long" }, spanning, pileup, errors, minDepth)]
      : [];
  });
  return [...calls, ...callWindows(parts, pileup, placements, errors, minDepth)];
}

/**
 * Groups the spanning reads into alleles, and chooses first the length and then the bases.
 * `chooseLength` gives a length only where indel errors could outnumber the true allele. With fewer
 * than `minDepth` spanning reads, the doubt is "low depth".
 */
function callWindow(
  window: Window,
  spanning: readonly Observation[],
  pileup: DraftPileup,
  errors: ErrorModel,
  minDepth: number,
): WindowCall {
  // Reads that belong to this copy of a repeat alone outrank those that it shares.
  const own = spanning.filter(({ placement }) => placement.copies === 1);
  const observations = own.length >= minDepth ? own : spanning;
  const context = withContext(window, pileup.bases.length);
  const current = decodeText(pileup.bases, context.start, context.end);
  const candidates = candidateSequences(observations, current, pileup.majorityBases(context))
    .filter((sequence) => {
      const size = Math.abs(sequence.length - current.length) >= LONG_INDEL ? "long" : "short";
      return sequence === current || size === (window.only ?? size);
    });
  const all = countAlleles(observations, candidates);
  const length = chooseLength(all, observations, current.length, errors);
  // Once the length is known, reads of every length vote on the bases.
  const sameLength = candidates.filter((sequence) => sequence.length === length?.length);
  const alleles = length ? countAlleles(observations, sameLength) : all;
  const choice = chooseAllele(alleles, errors, observations.length > own.length);
  const doubt = spanning.length < minDepth ? "low depth" : choice.doubt;
  return { ...choice, doubt, window, context, alleles, lengthRival: length?.rival };
}

/**
 * The edit that gives the draft a window's best allele. There is none at low depth, or if the call
 * is in doubt and the draft already has the rival allele.
 */
export function editOf(
  { best, rival, doubt, context }: WindowCall,
  draft: Draft,
): Edit | undefined {
  const current = decodeText(draft.bases, context.start, context.end);
  if (doubt === "low depth" || doubt && (rival ?? best).sequence === current) return;
  return draft.editFor(context, encodeText(best.sequence));
}
