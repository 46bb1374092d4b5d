/**
 * Finds breaks: places where several reads are soft-clipped together, which suggests that the
 * sample's sequence differs there from the draft (the working sequence).
 *
 * Terms:
 * - A side is the draft viewed forward or reverse-complemented, so that the clips point right.
 * - The edge is the position at which the clipped alignments end.
 * - The anchor is a position shortly before the edge, where the alignments are still reliable.
 * - An overhang is the sequence of a clipped read from the anchor on.
 * - A placement is an alignment of a read. Its weight is the number of input fragments that it
 *   represents after downsampling.
 * - The pileup's `aligned` is the number of reads that align over each position.
 */

import { N } from "../../model/sequence/nucleotides.ts";
import type { DraftPileup } from "../calling/pileup.ts";
import { lengthBeforePartialAdapter } from "../reads/adapters.ts";
import { isClipped, MAX_MISMATCH_CLIP } from "../reads/evidence.ts";
import { MIN_QUALITY, OffsetCursor, type Placement } from "../reads/fragment.ts";
import { firstEndingAfter, type Interval, reverseComplementOf } from "../sequence.ts";
import type { Side } from "./side.ts";

/** Positions are those of `side`, on which the reads leave to the right. */
export interface Break {
  readonly side: Side;
  /** Where the alignments end. */
  readonly edge: number;
  /** `ANCHOR_DISTANCE` before the edge. Overhangs start here. */
  readonly anchor: number;
  /** The reads that are clipped at the edge. */
  readonly leaving: Placement[];
  /** The reads that align across it. */
  readonly crossing: Placement[];
  /** The reads that end exactly there, as those of an amplicon or of the genome's end do. */
  readonly ending: Placement[];
}

/** The alignments of noisy reads over one junction end within this distance of it. */
export const EDGE_SPREAD = 12;
/** More than `EDGE_SPREAD`, so that every read clipped near the edge still aligns at the anchor. */
const ANCHOR_DISTANCE = EDGE_SPREAD + 6;
/** An unclipped read that ends within this distance of the edge counts as ending there. */
const ENDING_SPREAD = 2;
/** A break with a smaller fraction of the reads changes nothing, and is not reported. */
export const MIN_BREAK_SHARE = 0.1;
/** A shorter clip cannot be aligned at the other side of a junction. */
const MIN_JUNCTION_CLIP = 25;
/** One round extends a draft by at most this much, which the next can correct from noisy reads. */
const MAX_OVERHANG_BASES = 600;

/**
 * The breaks on one side of a draft, in order, each with its reads sorted into leaving, crossing
 * and ending. An unclipped read that ends just past the edge counts as crossing.
 */
export function findBreaks(
  side: Side,
  placements: readonly Placement[],
  pileup: DraftPileup,
  minDepth: number,
): Break[] {
  const breaks = edgesOf(side, placements, pileup, minDepth).map((edge): Break => ({
    side,
    edge,
    anchor: Math.max(0, edge - ANCHOR_DISTANCE),
    leaving: [],
    crossing: [],
    ending: [],
  }));
  const zones = breaks.map(({ edge }): Interval => ({ start: edge - EDGE_SPREAD, end: edge }));
  for (const placement of breaks.length > 0 ? placements : []) {
    const { start, end } = side.interval(placement);
    for (let i = firstEndingAfter(zones, start); i < zones.length && zones[i].start <= end; i++) {
      const { edge, anchor, leaving, crossing, ending } = breaks[i];
      if (end > edge + crossingMargin(placement, !side.isReverse)) {
        if (start <= edge - crossingMargin(placement, side.isReverse)) crossing.push(placement);
      } else if (start > anchor) continue;
      else if (clipLength(side, placement) > 0) leaving.push(placement);
      else if (end > edge + ENDING_SPREAD) crossing.push(placement);
      else if (end >= edge - ENDING_SPREAD) ending.push(placement);
    }
  }
  return breaks;
}

/**
 * How far an end of a read must lie beyond an edge to cross it. A clipped end may have run on by
 * chance. It therefore needs three times the margin, unless the clip follows a primer.
 */
function crossingMargin(placement: Placement, isRightEnd: boolean): number {
  const hasPrimer = isRightEnd ? placement.hasRightPrimer : placement.hasLeftPrimer;
  return isClipped(placement, isRightEnd) && !hasPrimer ? 3 * EDGE_SPREAD : EDGE_SPREAD;
}

/**
 * The bases of a leaving read from the anchor on. Those of low quality are N. The overhangs of a
 * break are assembled into the sequence that the sample has there. It reads in the direction of the
 * side, has at most `MAX_OVERHANG_BASES` bases, and leaves out the start of an adapter at the
 * read's 3' end.
 */
export function overhangOf({ side, anchor }: Break, placement: Placement): Uint8Array {
  const offset = new OffsetCursor(placement).offsetAt(side.boundary(anchor), side.isReverse);
  const [start, end] = side.isReverse
    ? [Math.max(0, offset - MAX_OVERHANG_BASES), offset]
    : [offset, offset + MAX_OVERHANG_BASES];
  const bases = placement.bases.subarray(start, end)
    .map((base, i) => placement.qualities[start + i] < MIN_QUALITY ? N : base);
  const outwards = side.isReverse ? reverseComplementOf(bases) : bases;
  // A read that ends here may have met an adapter. Those that start here still show the sample's
  // bases.
  const isReadEnd = placement.isReverse === side.isReverse;
  return isReadEnd ? outwards.subarray(0, lengthBeforePartialAdapter(outwards)) : outwards;
}

/**
 * Whether enough reads are clipped for a break to change the draft or to be reported as a junction.
 * This spares the assembly of most breaks, which are only low-quality read ends.
 */
export function mayMatter({ side, leaving, crossing }: Break): boolean {
  const long = leaving.filter((placement) => clipLength(side, placement) >= MIN_JUNCTION_CLIP);
  // An edit needs about a third of the reads. A report needs `MIN_BREAK_SHARE`, which is halved
  // here because only some of the reads over a junction have a long clip.
  return 2 * weightOf(leaving) >= weightOf(crossing) ||
    2 * weightOf(long) >= MIN_BREAK_SHARE * weightOf(crossing);
}

/** The number of input fragments that the placements represent. */
export function weightOf(placements: readonly Placement[]): number {
  return placements.reduce((sum, { fragment }) => sum + fragment.weight, 0);
}

/**
 * The length of a read's soft clip on this side. It is 0 after a primer, where the clip is not the
 * sample's sequence, and for a read that aligns better in another copy of a repeat.
 */
function clipLength({ isReverse }: Side, placement: Placement): number {
  if (placement.isWeakerCopy) return 0;
  if (isReverse) return placement.hasLeftPrimer ? 0 : placement.queryStart;
  return placement.hasRightPrimer ? 0 : placement.bases.length - placement.queryEnd;
}

/**
 * The edges on one side, in order. Positions are tried from the most clipped reads down, each
 * pooled with its neighbours. An edge needs `minDepth` clipped reads. These must outnumber the
 * reads that continue past it, or include enough long clips.
 */
function edgesOf(
  side: Side,
  placements: readonly Placement[],
  pileup: DraftPileup,
  minDepth: number,
): number[] {
  const clipped = new Map<number, { reads: number; longReads: number }>();
  for (const placement of placements) {
    const length = clipLength(side, placement);
    if (length === 0) continue;
    const end = side.isReverse ? side.length - placement.start : placement.end;
    const counts = clipped.get(end) ?? { reads: 0, longReads: 0 };
    counts.reads++;
    if (length > MAX_MISMATCH_CLIP) counts.longReads++;
    clipped.set(end, counts);
  }
  const edges: number[] = [];
  const isTaken = new Set<number>();
  for (const [edge] of [...clipped].sort((a, b) => b[1].reads - a[1].reads || a[0] - b[0])) {
    if (isTaken.has(edge)) continue;
    let [reads, longReads] = [0, 0];
    for (let at = edge - EDGE_SPREAD; at <= edge + EDGE_SPREAD; at++) {
      reads += clipped.get(at)?.reads ?? 0;
      longReads += clipped.get(at)?.longReads ?? 0;
    }
    const continuing = side.valueAt(pileup.aligned, edge + EDGE_SPREAD);
    if (
      reads < minDepth ||
      reads <= continuing && longReads < Math.max(minDepth, MIN_BREAK_SHARE * continuing)
    ) continue;
    edges.push(edge);
    for (let at = edge - EDGE_SPREAD; at <= edge + EDGE_SPREAD; at++) isTaken.add(at);
  }
  return edges.sort((a, b) => a - b);
}
