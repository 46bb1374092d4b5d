/**
 * Joins overlapping contigs. A contig is a stretch of the draft (the working sequence) that at
 * least `minDepth` reads cover.
 *
 * This is one source of the edits in a round of `consensus`. A break is a place where several reads
 * are soft-clipped, which is how other errors of structure are found.
 */

import { Aligner } from "../alignment/aligner.ts";
import type { DraftPileup } from "../calling/pileup.ts";
import type { Draft, Edit } from "../draft.ts";
import { overlapLength, runsWhere } from "../sequence.ts";

export interface OverlapContext {
  readonly pileup: DraftPileup;
  readonly aligner: Aligner;
  /** The index of the draft among the targets of `aligner`. */
  readonly target: number;
  readonly reference: Uint8Array;
  readonly minDepth: number;
}

/** Reads still span a shorter overlap, and close it themselves. */
const MIN_OVERLAP = 40;
/** The outermost bases of a contig may be missing from the other. */
const TIP_BASES = 20;
/** How much of the end of a contig is searched for an overlap, which bounds the time. */
const MAX_OVERLAP = 1500;

/**
 * Two contigs that grow towards each other may come to overlap by more than a read. Every read then
 * aligns whole to one of them, and no break shows it. Returns the edits that join such contigs,
 * unless the reference has the overlap twice too, or primer sites lie between them.
 */
export function joinOverlappingContigs(draft: Draft, context: OverlapContext): Edit[] {
  const { pileup: { aligned, bases }, aligner, target, minDepth } = context;
  const contigs = runsWhere(bases.length, (position) => aligned[position] >= minDepth)
    .filter(({ start, end }) => end - start >= MIN_OVERLAP);
  return contigs.slice(1).flatMap((right, index) => {
    const left = contigs[index];
    const tailStart = Math.max(
      left.start,
      left.end - Math.min(MAX_OVERLAP, right.end - right.start),
    );
    const tail = bases.subarray(tailStart, left.end);
    // The tail's alignment to itself would hide any other, so its last bases are looked for first.
    const recurs = aligner.align(tail.subarray(-MIN_OVERLAP - TIP_BASES))
      .some((found) =>
        found.target === target && !found.isReverse && overlapLength(found, right) > 0
      );
    const head = bases.subarray(right.start, right.start + tail.length);
    const overlap = recurs &&
      new Aligner([head]).align(tail).find(({ isReverse, query, start, end }) =>
        !isReverse && start <= TIP_BASES && query.end >= tail.length - TIP_BASES &&
        end - start >= MIN_OVERLAP
      );
    if (!overlap) return [];
    const edit = {
      start: tailStart + overlap.query.end,
      end: right.start + overlap.end,
      bases: new Uint8Array(0),
    };
    const copiesInReference =
      new Aligner([context.reference]).align(head.subarray(overlap.start, overlap.end)).length;
    const skipsPrimer = draft.primerSites.some((site) =>
      overlapLength(site, { start: left.end, end: right.start }) > 0
    );
    return copiesInReference > 1 || skipsPrimer ? [] : [edit];
  });
}
