/**
 * Global alignment of the stretch between two anchors. "Rows" are its read bases, "columns" are its
 * reference bases, and "drift" is their difference: the net gap. Homology is tested under a lenient
 * scoring scheme (`DISTANT`, or `NOISY` for indel-rich reads).
 *
 * An anchor is a point (a position on both sequences) that the read's alignment must pass through.
 * A path is a list of CIGAR operations, a scheme is a set of alignment scores, and a seed is an
 * ungapped match. A read is long if it has more than `MAX_NARROW_BAND_READ` (320) bases.
 */

import {
  codeOf,
  DELETION,
  INSERTION,
  lengthOf,
  MATCH,
  operation,
} from "../../../../model/sam/cigar.ts";
import type { Hit } from "../../../../model/sam/hit.ts";
import { MAX_NARROW_BAND_READ } from "../../../../model/sequence/read_lengths.ts";
import { mismatchPenalty, type Scoring } from "../../scoring.ts";
import { DISTANT, NOISY } from "../../scoring_schemes.ts";
import { anchorsOf } from "../anchors.ts";
import { MAX_ROWS } from "./banded_matrix.ts";
import { type AlignmentContext, BAND, extend } from "./extend.ts";
import { findSeed, MAX_SCANNED_ROWS } from "../seeding/find_seed.ts";
import { addPath, addStep, endOf, moved, type Path, type Point, signed } from "../path.ts";

/**
 * The largest net gap for one matrix. Beyond it, the two sides of the indel are extended
 * separately.
 */
const MAX_DRIFT = 400;
/**
 * A long read's band has this margin on each side, plus one diagonal per `BASES_PER_SPARE_DIAGONAL`
 * bases, because indel errors accumulate with length.
 */
const SPARE_DIAGONALS = 24;
const BASES_PER_SPARE_DIAGONAL = 8;
/** The score drop that marks unrelated sequence, which loses this much in about 60 columns. */
const UNRELATED_BITS = 46;
/** The most that one gap adds to that drop, so that a long indel is not taken for lost homology. */
const MAX_GAP_BITS = 12;
/** A stretch of up to this many columns is too short to be tested for unrelated sequence. */
const MAX_UNTESTED_PAIRS = 30;
/** The shortest stretch that could hold a significant alignment that both extensions missed. */
const MIN_DIVERGED_PAIRS = 200;
/** A seed must score this far above chance, so about 1 unrelated stretch in 1,000 has one. */
const SEED_MARGIN_BITS = 10;

/**
 * Aligns the stretch from `from` to `to`. Bases that appear unrelated become an insertion next to a
 * deletion, so that they can still be assigned to another locus. If they are not, close_gaps.ts
 * realigns them before output.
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

/**
 * The fallback when one global alignment fails: extends inwards from both ends, and then aligns
 * whatever remains between the two extensions.
 */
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
 * Aligns a stretch that the read's own scheme could not cross, but that may still be homologous. If
 * it contains a significant ungapped seed, both sides of the seed are aligned under the lenient
 * scheme. Otherwise the stretch is left as an insertion and a deletion.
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
  const lenient = { ...context, scheme: scheme === NOISY ? NOISY : DISTANT };
  const points = [from, ...anchorsOf([seed], sequences.queryLength), to];
  const path: Path = [];
  for (let i = 1; i < points.length; i++) addPath(path, fill(lenient, points[i - 1], points[i]));
  return path;
}

/** A path that aligns no bases: an insertion of the read's, then a deletion of the reference's. */
function gapsBetween(from: Point, to: Point): Path {
  const path: Path = [];
  addStep(path, to.query - from.query, INSERTION);
  addStep(path, to.subject - from.subject, DELETION);
  return path;
}

/**
 * The optimal global path, or undefined if the stretch is too large for one matrix or contains
 * unrelated sequence.
 */
function alignRelated(context: AlignmentContext, from: Point, to: Point): Path | undefined {
  const { sequences, scheme } = context;
  const rows = to.query - from.query;
  const columns = to.subject - from.subject;
  const drift = columns - rows;
  if (rows === 0 || columns === 0) return gapsBetween(from, to);
  // Leaving the diagonal and returning takes two gaps. If the ungapped score never drops by that
  // much, the ungapped path is optimal.
  if (drift === 0 && sequences.staysWithin(from, 1, rows, scheme, 2 * scheme.gapOpen - 1)) {
    return [operation(rows, MATCH)];
  }
  const path = alignGlobally(context, from, to, scheme);
  const isDoubtful = path !== undefined && Math.min(rows, columns) > MAX_UNTESTED_PAIRS;
  return isDoubtful && containsUnrelated(context, from, to, path) ? undefined : path;
}

/**
 * The optimal banded path between two points, or undefined if they are too far apart for one
 * matrix.
 */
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
  const reach = sequences.queryLength > MAX_NARROW_BAND_READ
    ? SPARE_DIAGONALS + Math.floor(pairs / BASES_PER_SPARE_DIAGONAL)
    : BAND.high;
  const spare = Math.min(pairs, reach);
  const band = { low: Math.min(0, drift) - spare, high: Math.max(0, drift) + spare };
  matrix.fill(sequences, from, 1, rows, columns, band, scoring);
  return matrix.pathTo(rows, columns);
}

/**
 * Whether the lenient score along `path` ever drops by more than `UNRELATED_BITS`, which indicates
 * non-homologous sequence. This is like minimap2's Z-drop test.
 */
function containsUnrelated(
  { sequences, scheme }: AlignmentContext,
  from: Point,
  to: Point,
  path: Path,
): boolean {
  const lenient = scheme === NOISY ? NOISY : DISTANT;
  const { match, gapOpen, gapExtend, bitsPerPoint } = lenient;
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
      loss = Math.max(0, loss + (base === other ? -match : mismatchPenalty(base, other, lenient)));
      if (loss * bitsPerPoint > UNRELATED_BITS) return true;
    }
  }
  return false;
}
