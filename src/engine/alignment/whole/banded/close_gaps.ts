/**
 * Realigns "opposed gaps": a long insertion close to a long deletion. The aligner produces them
 * where a stretch is highly diverged or consists of N. Variant callers would report two false
 * indels there, so the stretch is rewritten as aligned bases and a net gap.
 *
 * This is done just before a hit (an alignment of a read) is written. A path is a list of packed
 * CIGAR operations, and a point is a position on both the read and the reference. The net gap is
 * the difference between the inserted and deleted lengths.
 */

import { codeOf, DELETION, INSERTION, lengthOf, MATCH, SKIP } from "../../../../model/sam/cigar.ts";
import type { Hit } from "../../../../model/sam/hit.ts";
import type { Scoring } from "../../scoring.ts";
import { countEdits } from "../../scoring_schemes.ts";
import { startOf } from "../anchors.ts";
import type { AlignmentContext } from "./extend.ts";
import { alignGlobally } from "./fill.ts";
import { addPath, addStep, endOf, type Path, type Point } from "../path.ts";
import { pathOf, shiftGapsLeft, tracePath } from "../trace_path.ts";

/**
 * The shortest gap that is considered. Sequencing errors cause shorter ones, often close together.
 */
const MIN_GAP = 4;
/** Gaps separated by fewer columns form one cluster, because those columns may match by chance. */
const MIN_CLUSTER_SEPARATION = 20;
/**
 * If the inserted and deleted lengths differ by more than this factor, the indel is taken as real.
 */
const MAX_LENGTH_RATIO = 3;
/** Lenient scores under which a gap must turn about six mismatches into matches. */
const FEW_GAPS: Scoring = { match: 1, mismatch: 1, gapOpen: 10, gapExtend: 1 };
/** Random sequences reach about 38% identity under `FEW_GAPS`, and their gaps are meaningless. */
const MIN_RELATED_IDENTITY = 0.45;
/** Scores that allow only the one gap that the difference in length requires. */
const NET_GAP_ONLY: Scoring = { ...FEW_GAPS, gapOpen: 200 };

/** A quick test for `closeGaps`: whether a hit has both a long insertion and a long deletion. */
export function hasOpposedGaps({ cigar }: Hit): boolean {
  let kinds = 0;
  for (let i = 0; i < cigar.length; i++) if (isLongGap(cigar[i])) kinds |= codeOf(cigar[i]);
  return kinds === (INSERTION | DELETION);
}

/**
 * Realigns each cluster of opposed gaps in a hit. `context.sequences` must have the hit's read,
 * strand and reference selected.
 */
export function closeGaps(context: AlignmentContext, hit: Hit): Hit {
  const start = startOf(hit, context.sequences.queryLength);
  const old = pathOf(hit.cigar);
  const path: Path = [];
  for (let i = 0, point = start; i < old.length;) {
    const steps = old.slice(i, i = endOfCluster(old, i));
    const end = endOf(point, steps, 1);
    addPath(path, steps.length > 1 && realignCluster(context, steps, point, end) || steps);
    point = end;
  }
  shiftGapsLeft(context.sequences, start, path);
  return tracePath(context.sequences, start, path, hit);
}

function isLongGap(packed: number): boolean {
  return (codeOf(packed) === INSERTION || codeOf(packed) === DELETION) &&
    lengthOf(packed) >= MIN_GAP;
}

/**
 * The index just past the cluster of long gaps that starts at operation `first`. Any other
 * operation is a cluster of its own. A cluster never spans an intron.
 */
function endOfCluster(path: Path, first: number): number {
  let end = first + 1;
  if (!isLongGap(path[first])) return end;
  for (let i = end, between = 0; i < path.length && between < MIN_CLUSTER_SEPARATION; i++) {
    if (codeOf(path[i]) === SKIP) break;
    if (isLongGap(path[i])) [end, between] = [i + 1, 0];
    else between += lengthOf(path[i]);
  }
  return end;
}

/**
 * A replacement for the cluster `steps`, which runs from `from` to `to`, or undefined to keep it.
 * Related sequence is aligned with few gaps, and unrelated sequence with only the net gap.
 */
function realignCluster(
  context: AlignmentContext,
  steps: Path,
  from: Point,
  to: Point,
): Path | undefined {
  const [inserted, deleted] = [INSERTION, DELETION].map((code) =>
    steps.reduce((sum, packed) => sum + (codeOf(packed) === code ? lengthOf(packed) : 0), 0)
  );
  const [fewer, more] = [Math.min(inserted, deleted), Math.max(inserted, deleted)];
  if (fewer < MIN_GAP) return;
  const aligned = more <= MAX_LENGTH_RATIO * fewer && alignGlobally(context, from, to, FEW_GAPS);
  if (!aligned) return alignAcrossUnknown(context, from, to);
  const { matches, mismatches } = countEdits(tracePath(context.sequences, from, aligned));
  const isRelated = matches >= MIN_RELATED_IDENTITY * (matches + mismatches);
  return isRelated ? aligned : alignGlobally(context, from, to, NET_GAP_ONLY);
}

/**
 * An ungapped path with the net gap in its middle, or undefined unless most of its columns have an
 * unknown base (N).
 */
function alignAcrossUnknown(
  { sequences }: AlignmentContext,
  from: Point,
  to: Point,
): Path | undefined {
  const [rows, columns] = [to.query - from.query, to.subject - from.subject];
  const pairs = Math.min(rows, columns);
  const path: Path = [];
  addStep(path, pairs >> 1, MATCH);
  addStep(path, rows - pairs, INSERTION);
  addStep(path, columns - pairs, DELETION);
  addStep(path, pairs - (pairs >> 1), MATCH);
  return 2 * tracePath(sequences, from, path).unknownPairs > pairs ? path : undefined;
}
