/**
 * Recognizes a circular genome by the overlapping ends of its draft (its working sequence).
 *
 * The draft's `referenceSpan` is its part that corresponds to the reference, and its growth is the
 * sequence assembled beyond that. `covered` runs from its first called base to its last.
 */

import { Aligner } from "../alignment/aligner.ts";
import type { Draft } from "../draft.ts";
import type { Interval } from "../sequence.ts";

/** This many bases from the start of the draft are searched for in its second half. */
const PROBE_BASES = 200;
/** The last bases of an extension may be wrong or uncovered. */
const TIP_BASES = 20;
/** The overlap may exceed the draft's growth by one base in this many of the genome, for indels. */
const LENGTH_TOLERANCE = 20;

/**
 * Reads across the origin of a circle extend each end of its draft with the bases of the other.
 * Returns the draft's positions that make one turn from where the reference starts, or undefined if
 * the ends do not overlap. An overlap that the reference has too is a terminal repeat, and stays.
 */
export function oneTurn(draft: Draft, covered: Interval): number[] | undefined {
  const { bases, referenceSpan } = draft;
  // Reads may have extended only one end, and then the other has only the reference's bases.
  const start = Math.min(covered.start, referenceSpan.start);
  const end = Math.max(covered.end, referenceSpan.end);
  const growth = referenceSpan.start - start + end - referenceSpan.end;
  if (growth === 0) return;
  const probe = bases.subarray(start, Math.min(end, start + PROBE_BASES));
  const half = start + Math.floor((referenceSpan.end - referenceSpan.start) / 2);
  // The distance at which the probe recurs is the length of one turn.
  const turns = new Aligner([bases.subarray(half, end)]).align(probe).flatMap((found) => {
    const turn = half + found.end - start - found.query.end;
    const overlap = end - start - turn;
    // At least half of the overlap must align, or half of the probe if that is shorter.
    const isMostlyAligned =
      2 * (found.query.end - found.query.start) >= Math.min(overlap, probe.length);
    const isNew = overlap <= growth + TIP_BASES + turn / LENGTH_TOLERANCE;
    return !found.isReverse && isMostlyAligned && isNew ? [turn] : [];
  });
  if (turns.length === 0) return;
  const turn = Math.min(...turns);
  // The middle of the covered part has the most reads, so each base is taken from there.
  const middle = covered.start + Math.min(covered.end - covered.start - turn >> 1, PROBE_BASES / 2);
  const first = Math.max(start, Math.min(middle, end - turn));
  const shift = ((referenceSpan.start - first) % turn + turn) % turn;
  return Array.from({ length: turn }, (_, index) => first + (shift + index) % turn);
}
