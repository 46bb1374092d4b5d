import {
  codeOf,
  DELETION,
  INSERTION,
  lengthOf,
  MATCH,
  operation,
} from "../../../../model/cigar.ts";
import type { Hit } from "../../../../model/hit.ts";
import { mismatchPenalty, type Scoring } from "../../scoring.ts";
import { DISTANT, NOISY } from "../../scoring_schemes.ts";
import { anchorsOf } from "../anchors.ts";
import { MAX_ROWS } from "./banded_matrix.ts";
import { type AlignmentContext, BAND, extend, TILE_ROWS } from "./extend.ts";
import { findSeed, MAX_SCANNED_ROWS } from "../seeding/find_seed.ts";
import { addPath, addStep, endOf, moved, type Path, type Point, signed } from "../path.ts";

/** A larger net gap is taken as one indel, and its two sides are extended separately. */
const MAX_DRIFT = 400;
/** For a long read, the band has this many diagonals to spare on each side, and one more for so many bases. */
const SPARE_DIAGONALS = 24;
const BASES_PER_SPARE_DIAGONAL = 8;
/** Under mild scores, unrelated bases lose this much in about 60 columns, and related ones gain. */
const UNRELATED_BITS = 46;
/** A gap's cost is capped here, so that one long indel does not count as lost homology. */
const MAX_GAP_BITS = 12;
const FEW_PAIRS = 30;
/** A shorter stretch has no room for a significant alignment that the extensions have missed. */
const MIN_DIVERGED_PAIRS = 200;
/** One unrelated stretch in 2^this has a seed by chance. */
const SEED_MARGIN_BITS = 10;

/**
 * The path from one point to another. What seems unrelated becomes an insertion and a deletion, for
 * as long as it may turn out to align elsewhere. See close_gaps.ts.
 */
export function fill(context: AlignmentContext, from: Point, to: Point): Path {
  const { sequences } = context;
  const pairs = Math.min(to.query - from.query, to.subject - from.subject);
  const head = sequences.matchingRun(from, 1, pairs);
  const tail = sequences.matchingRun(to, -1, pairs - head);
  const start = moved(from, head);
  const end = moved(to, signed(-1, tail));
  const path: Path = [];
  addStep(path, head, MATCH);
  addPath(path, alignRelated(context, start, end) ?? bridge(context, start, end));
  addStep(path, tail, MATCH);
  return path;
}

/** Extends inwards from both ends, and then joins the two extensions. */
function bridge(context: AlignmentContext, from: Point, to: Point): Path {
  const path = extend(context, from, 1, to, 0);
  const start = endOf(from, path, 1);
  const last = extend(context, to, -1, start, 0);
  const end = endOf(to, last, -1);
  addPath(path, alignRelated(context, start, end) ?? alignDiverged(context, start, end));
  addPath(path, last.reverse());
  return path;
}

/**
 * A stretch that the read's own scheme cannot cross may still be homologous. If it holds a significant
 * ungapped alignment, both sides of that are filled under the mildest scheme.
 */
function alignDiverged(context: AlignmentContext, from: Point, to: Point): Path {
  const { sequences, scheme } = context;
  if (to.subject - from.subject < MIN_DIVERGED_PAIRS) return gapsBetween(from, to);
  let seed: Hit | undefined;
  for (
    let query = from.query;
    !seed && to.query - query >= MIN_DIVERGED_PAIRS;
    query += MAX_SCANNED_ROWS
  ) {
    seed = findSeed(sequences, { query, subject: from.subject }, to, DISTANT, SEED_MARGIN_BITS);
  }
  if (!seed) return gapsBetween(from, to);
  const mild = { ...context, scheme: scheme === NOISY ? NOISY : DISTANT };
  const points = [from, ...anchorsOf([seed], sequences.queryLength), to];
  const path: Path = [];
  for (let i = 1; i < points.length; i++) addPath(path, fill(mild, points[i - 1], points[i]));
  return path;
}

function gapsBetween(from: Point, to: Point): Path {
  const path: Path = [];
  addStep(path, to.query - from.query, INSERTION);
  addStep(path, to.subject - from.subject, DELETION);
  return path;
}

/** The best path, unless the stretch is too large for one matrix, or holds unrelated bases. */
function alignRelated(context: AlignmentContext, from: Point, to: Point): Path | undefined {
  const { sequences, scheme } = context;
  const rows = to.query - from.query;
  const columns = to.subject - from.subject;
  const drift = columns - rows;
  if (rows === 0 || columns === 0) return gapsBetween(from, to);
  // Leaving the diagonal and coming back takes two gaps, which would cost more than it loses.
  if (drift === 0 && sequences.staysWithin(from, 1, rows, scheme, 2 * scheme.gapOpen - 1)) {
    return [operation(rows, MATCH)];
  }
  const path = alignGlobally(context, from, to, scheme);
  const isDoubtful = path !== undefined && Math.min(rows, columns) > FEW_PAIRS;
  return isDoubtful && holdsUnrelated(context, from, to, path) ? undefined : path;
}

/** The best path from one point to another, unless the stretch is too large for one matrix. */
export function alignGlobally(
  { sequences, matrix }: AlignmentContext,
  from: Point,
  to: Point,
  scoring: Scoring,
): Path | undefined {
  const rows = to.query - from.query;
  const columns = to.subject - from.subject;
  const drift = columns - rows;
  if (rows > MAX_ROWS || Math.abs(drift) > MAX_DRIFT) return;
  const pairs = Math.min(rows, columns);
  const reach = sequences.queryLength > TILE_ROWS
    ? SPARE_DIAGONALS + Math.floor(pairs / BASES_PER_SPARE_DIAGONAL)
    : BAND.high;
  const spare = Math.min(pairs, reach);
  const band = { low: Math.min(0, drift) - spare, high: Math.max(0, drift) + spare };
  matrix.fill(sequences, from, 1, rows, columns, band, scoring);
  return matrix.pathTo(rows, columns);
}

/** Whether the score along the path ever drops by `UNRELATED_BITS`: the Z-drop of minimap2. */
function holdsUnrelated(
  { sequences, scheme }: AlignmentContext,
  from: Point,
  to: Point,
  path: Path,
): boolean {
  const mild = scheme === NOISY ? NOISY : DISTANT;
  const { match, gapOpen, gapExtend, bitsPerPoint } = mild;
  const subject = sequences.load(from.subject, to.subject);
  const { query } = sequences;
  let queryAt = from.query;
  let subjectAt = from.subject - sequences.offset;
  let loss = 0;
  for (const packed of path) {
    const length = lengthOf(packed);
    const code = codeOf(packed);
    if (code !== MATCH) {
      loss += Math.min(MAX_GAP_BITS / bitsPerPoint, gapOpen + length * gapExtend);
      if (code === INSERTION) queryAt += length;
      else subjectAt += length;
      continue;
    }
    for (let i = 0; i < length; i++) {
      const base = query[queryAt++];
      const other = subject[subjectAt++];
      loss = Math.max(0, loss + (base === other ? -match : mismatchPenalty(base, other, mild)));
      if (loss * bitsPerPoint > UNRELATED_BITS) return true;
    }
  }
  return false;
}
