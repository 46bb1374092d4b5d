/**
 * Recognizes a circular genome by the overlapping ends of its draft (its working sequence).
 *
 * The draft's `referenceSpan` is its part that corresponds to the reference, and its growth is the
 * sequence assembled beyond that. `covered` runs from its first called base to its last.
 */

import { Aligner } from "../alignment/aligner.ts";
import type { Draft } from "../draft.ts";
import type { Interval } from "../sequence.ts";

/** This many bases from the start of the covered part are searched for in its second half. */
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
  const growth = Math.max(0, referenceSpan.start - covered.start) +
    Math.max(0, covered.end - referenceSpan.end);
  if (growth === 0) return;
  const probe = bases.subarray(covered.start, Math.min(covered.end, covered.start + PROBE_BASES));
  const half = covered.start + Math.floor((referenceSpan.end - referenceSpan.start) / 2);
  const rest = bases.subarray(half, covered.end);
  // The distance at which the probe recurs is the length of one turn.
  const turns = new Aligner([rest]).align(probe)
    .filter(({ isReverse, query, end }) =>
      !isReverse && query.start <= TIP_BASES &&
      (query.end >= probe.length - TIP_BASES || end >= rest.length - TIP_BASES)
    )
    .map(({ end, query }) => half + end - covered.start - query.end)
    .filter((turn) =>
      covered.end - covered.start - turn <= growth + TIP_BASES + turn / LENGTH_TOLERANCE
    );
  if (turns.length === 0) return;
  const turn = Math.min(...turns);
  // The middle of the draft has the most reads, so each base is taken from there.
  const first = covered.start + Math.min(covered.end - covered.start - turn >> 1, PROBE_BASES / 2);
  const shift = ((referenceSpan.start - first) % turn + turn) % turn;
  return Array.from({ length: turn }, (_, index) => first + (shift + index) % turn);
}
