/**
 * Finds exons that are too short for the search to have seeded. Read bases that no extension aligns
 * are searched, without gaps, in the adjacent intron or beyond the outermost exon. An anchor is a
 * point that the alignment must pass through.
 *
 * This runs with `--spliced`, before a read is aligned through its anchors. A point is a position
 * on both the read (`query`) and the reference (`subject`), and a direction is 1 for rightwards or
 * -1 for leftwards.
 */

import { querySpan } from "../../../../model/sam/hit.ts";
import { MODERATE } from "../../scoring_schemes.ts";
import { matchProbability } from "../../significance.ts";
import { anchorsOf, startOf } from "../anchors.ts";
import { type AlignmentContext, extend } from "../banded/extend.ts";
import { findSeed } from "../seeding/find_seed.ts";
import { type Direction, endOf, moved, type Point } from "../path.ts";
import { MIN_INTRON } from "./splice_signals.ts";

/**
 * The shortest exon to look for. A shorter match in an intron cannot be distinguished from chance.
 */
const MIN_UNALIGNED = 8;
/** The longest exon to look for. The search will have found any longer one. */
const MAX_MISSED_EXON = 200;
/** How far an extension may run into an intron through chance matches. */
const OVERSHOOT = 8;
/**
 * How far away a terminal exon is looked for. In a larger window a short exon is not significant.
 */
const MAX_REACH = 50_000;
/**
 * The bits that an exon must score above log2(search space). Read bases between two exons must be
 * exonic, but those at an end may be adapter, so they need stronger evidence.
 */
const INNER_MARGIN = 3;
const OUTER_MARGIN = 10;
/**
 * Rejects low-complexity sequence, such as a poly-A tail, which matches somewhere in any window.
 * The measure is the probability that two bases of the exon are equal.
 */
const MAX_MATCH_PROBABILITY = 0.5;

/** Returns `anchors` plus one anchor for each missed exon, in order. */
export function withMissedExons(context: AlignmentContext, anchors: readonly Point[]): Point[] {
  const { queryLength, subjectLength } = context.sequences;
  const all = [anchors[0]];
  for (const anchor of anchors.slice(1)) {
    all.push(...exonsBetween(context, all.at(-1)!, anchor), anchor);
  }
  return [
    ...exonsBeyond(context, all[0], -1, { query: 0, subject: 0 }),
    ...all,
    ...exonsBeyond(context, all.at(-1)!, 1, { query: queryLength, subject: subjectLength }),
  ];
}

/**
 * Anchors for the missed exons between two anchors. After each find, both sides are searched again.
 */
function exonsBetween(context: AlignmentContext, from: Point, to: Point): Point[] {
  // An exon between the anchors needs room for an intron on each side.
  if (to.subject - from.subject - (to.query - from.query) < 2 * MIN_INTRON) return [];
  const [start, end] = [exonEnd(context, from, 1, to), exonEnd(context, to, -1, from)];
  if (end.query - start.query < MIN_UNALIGNED + 2 * OVERSHOOT) return [];
  const anchor = findAnchor(context, start, end, INNER_MARGIN);
  if (anchor === undefined || !isInOrder(from, anchor) || !isInOrder(anchor, to)) return [];
  return [...exonsBetween(context, from, anchor), anchor, ...exonsBetween(context, anchor, to)];
}

/**
 * Anchors for the missed exons beyond the outermost anchor, `last`, in `direction` and up to
 * `limit`. They are returned from left to right.
 */
function exonsBeyond(
  context: AlignmentContext,
  last: Point,
  direction: Direction,
  limit: Point,
): Point[] {
  const near = exonEnd(context, last, direction, limit);
  const unaligned = direction * (limit.query - near.query);
  if (unaligned < MIN_UNALIGNED + OVERSHOOT) return [];
  const far = {
    query: near.query + direction * Math.min(unaligned, MAX_MISSED_EXON),
    subject: near.subject +
      direction * Math.min(direction * (limit.subject - near.subject), MAX_REACH),
  };
  const anchor = findAnchor(
    context,
    direction > 0 ? near : far,
    direction > 0 ? far : near,
    OUTER_MARGIN,
  );
  if (
    anchor === undefined || !(direction > 0 ? isInOrder(last, anchor) : isInOrder(anchor, last))
  ) {
    return [];
  }
  const further = exonsBeyond(context, anchor, direction, limit);
  return direction > 0
    ? [...exonsBetween(context, last, anchor), anchor, ...further]
    : [...further, anchor, ...exonsBetween(context, anchor, last)];
}

/**
 * Where the exon that contains `anchor` ends in `direction`: the end of an extension, moved back by
 * `OVERSHOOT`.
 */
function exonEnd(
  context: AlignmentContext,
  anchor: Point,
  direction: Direction,
  limit: Point,
): Point {
  const end = endOf(anchor, extend(context, anchor, direction, limit, 0), direction);
  const extended = Math.min(
    direction * (end.query - anchor.query),
    direction * (end.subject - anchor.subject),
  );
  return moved(end, -direction * Math.min(OVERSHOOT, extended));
}

/**
 * An anchor in the best ungapped match between two points, unless that match is insignificant or of
 * low complexity.
 */
function findAnchor(
  { sequences }: AlignmentContext,
  from: Point,
  to: Point,
  margin: number,
): Point | undefined {
  const end = { query: Math.min(to.query, from.query + MAX_MISSED_EXON), subject: to.subject };
  const seed = findSeed(sequences, from, end, MODERATE, margin);
  if (seed === undefined) return;
  const { query } = startOf(seed, sequences.queryLength);
  const isLowComplexity =
    matchProbability(sequences.query, query, query + querySpan(seed)) > MAX_MATCH_PROBABILITY;
  return isLowComplexity ? undefined : anchorsOf([seed], sequences.queryLength)[0];
}

/** Whether `second` follows `first` on both sequences, as consecutive anchors must. */
function isInOrder(first: Point, second: Point): boolean {
  return first.query < second.query && first.subject < second.subject;
}
