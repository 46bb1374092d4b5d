import { querySpan } from "../../../../model/hit.ts";
import { MODERATE } from "../../scoring_schemes.ts";
import { matchProbability } from "../../significance.ts";
import { anchorsOf, startOf } from "../anchors.ts";
import { type AlignmentContext, extend } from "../banded/extend.ts";
import { findSeed } from "../seeding/find_seed.ts";
import { type Direction, endOf, moved, type Point } from "../path.ts";
import { MIN_INTRON } from "./splice_signals.ts";

/** Fewer bases than this cannot be told from chance in an intron. */
const MIN_UNALIGNED = 8;
/** The search has found any longer exon. */
const MAX_MISSED_EXON = 200;
/** An extension runs on into an intron for as long as bases match by chance. */
const OVERSHOOT = 8;
/** How far a first or last exon is looked for. Further, a short one would not be significant. */
const MAX_REACH = 50_000;
/** Bits above log2(search space). Bases between two exons must be exonic; at an end they may be adapter. */
const INNER_MARGIN = 3;
const OUTER_MARGIN = 10;
/** Low-complexity bases, such as a poly-A tail, match somewhere in any window. */
const MAX_MATCH_PROBABILITY = 0.5;

/** Adds anchors for exons that are too short for the search to have found. */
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

function exonsBetween(context: AlignmentContext, from: Point, to: Point): Point[] {
  if (to.subject - from.subject - (to.query - from.query) < 2 * MIN_INTRON) return [];
  const [start, end] = [reach(context, from, 1, to), reach(context, to, -1, from)];
  if (end.query - start.query < MIN_UNALIGNED + 2 * OVERSHOOT) return [];
  const anchor = findAnchor(context, start, end, INNER_MARGIN);
  if (anchor === undefined || !isInOrder(from, anchor) || !isInOrder(anchor, to)) return [];
  return [...exonsBetween(context, from, anchor), anchor, ...exonsBetween(context, anchor, to)];
}

function exonsBeyond(
  context: AlignmentContext,
  last: Point,
  direction: Direction,
  limit: Point,
): Point[] {
  const near = reach(context, last, direction, limit);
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

/** Where the exon of `anchor` ends, less what an extension may overshoot. */
function reach(
  context: AlignmentContext,
  anchor: Point,
  direction: Direction,
  limit: Point,
): Point {
  const end = endOf(anchor, extend(context, anchor, direction, limit, 0), direction);
  const gone = Math.min(
    direction * (end.query - anchor.query),
    direction * (end.subject - anchor.subject),
  );
  return moved(end, -direction * Math.min(OVERSHOOT, gone));
}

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
  const isSimple =
    matchProbability(sequences.query, query, query + querySpan(seed)) > MAX_MATCH_PROBABILITY;
  return isSimple ? undefined : anchorsOf([seed], sequences.queryLength)[0];
}

function isInOrder(first: Point, second: Point): boolean {
  return first.query < second.query && first.subject < second.subject;
}
