/** A stretch that is diverged or unknown on both sides is no insertion beside a deletion. */

import { codeOf, DELETION, INSERTION, lengthOf, MATCH, SKIP } from "../../../../model/cigar.ts";
import type { Hit } from "../../../../model/hit.ts";
import type { Scoring } from "../../scoring.ts";
import { countEdits } from "../../scoring_schemes.ts";
import { startOf } from "../anchors.ts";
import type { AlignmentContext } from "./extend.ts";
import { alignGlobally } from "./fill.ts";
import { addPath, addStep, endOf, type Path, type Point } from "../path.ts";
import { pathOf, shiftGapsLeft, tracePath } from "../trace_path.ts";

/** Sequencing errors make shorter gaps than this, often close together. */
const MIN_GAP = 4;
/** Fewer pairs than this between two gaps may match by chance. */
const MIN_SURE_PAIRS = 20;
/** Sides that differ by more than this factor are an indel with a ragged edge. */
const MAX_LENGTH_RATIO = 3;
/** Mild scores, and a gap that has to gain six matches. */
const FEW_GAPS: Scoring = { match: 1, mismatch: 1, gapOpen: 10, gapExtend: 1 };
/** Under those, random bases reach about 38% identity, and no gap among them means anything. */
const MIN_RELATED_IDENTITY = 0.45;
const NET_GAP_ONLY: Scoring = { ...FEW_GAPS, gapOpen: 200 };

/** Whether a hit has long gaps of both kinds, and so may have some to close. */
export function hasOpposedGaps({ cigar }: Hit): boolean {
  let kinds = 0;
  for (let i = 0; i < cigar.length; i++) if (isLongGap(cigar[i])) kinds |= codeOf(cigar[i]);
  return kinds === (INSERTION | DELETION);
}

/** Aligns each cluster of opposed gaps anew. The context's sequences must be those of the hit. */
export function closeGaps(context: AlignmentContext, hit: Hit): Hit {
  const start = startOf(hit, context.sequences.queryLength);
  const old = pathOf(hit.cigar);
  const path: Path = [];
  for (let i = 0, point = start; i < old.length;) {
    const steps = old.slice(i, i = endOfCluster(old, i));
    const end = endOf(point, steps, 1);
    addPath(path, steps.length > 1 && closed(context, steps, point, end) || steps);
    point = end;
  }
  shiftGapsLeft(context.sequences, start, path);
  return tracePath(context.sequences, start, path, hit);
}

function isLongGap(packed: number): boolean {
  return (codeOf(packed) === INSERTION || codeOf(packed) === DELETION) &&
    lengthOf(packed) >= MIN_GAP;
}

/** Past the last long gap that follows the one at `first` closely. Any other step stands alone. */
function endOfCluster(path: Path, first: number): number {
  let end = first + 1;
  if (!isLongGap(path[first])) return end;
  for (let i = end, between = 0; i < path.length && between < MIN_SURE_PAIRS; i++) {
    if (codeOf(path[i]) === SKIP) break;
    if (isLongGap(path[i])) [end, between] = [i + 1, 0];
    else between += lengthOf(path[i]);
  }
  return end;
}

function closed(context: AlignmentContext, steps: Path, from: Point, to: Point): Path | undefined {
  const [inserted, deleted] = [INSERTION, DELETION].map((code) =>
    steps.reduce((sum, packed) => sum + (codeOf(packed) === code ? lengthOf(packed) : 0), 0)
  );
  const [fewer, more] = [Math.min(inserted, deleted), Math.max(inserted, deleted)];
  if (fewer < MIN_GAP) return;
  const aligned = more <= MAX_LENGTH_RATIO * fewer && alignGlobally(context, from, to, FEW_GAPS);
  if (!aligned) return throughUnknown(context, from, to);
  const { matches, mismatches } = countEdits(tracePath(context.sequences, from, aligned));
  const isRelated = matches >= MIN_RELATED_IDENTITY * (matches + mismatches);
  return isRelated ? aligned : alignGlobally(context, from, to, NET_GAP_ONLY);
}

/** The diagonal, with the net gap in its middle, if most of its bases are unknown. */
function throughUnknown({ sequences }: AlignmentContext, from: Point, to: Point): Path | undefined {
  const [rows, columns] = [to.query - from.query, to.subject - from.subject];
  const pairs = Math.min(rows, columns);
  const path: Path = [];
  addStep(path, pairs >> 1, MATCH);
  addStep(path, rows - pairs, INSERTION);
  addStep(path, columns - pairs, DELETION);
  addStep(path, pairs - (pairs >> 1), MATCH);
  return 2 * tracePath(sequences, from, path).unknownPairs > pairs ? path : undefined;
}
