import { DELETION, INSERTION, MATCH, operation } from "../../../model/cigar.ts";
import { DISTANT, NOISY } from "../levels.ts";
import { BAND, extend, TILE_ROWS } from "./extend.ts";
import { MAX_ROWS } from "./matrix.ts";
import { addPath, addStep, endOf, moved, type Path, type Point } from "./path.ts";
import type { Workbench } from "./workbench.ts";

/** A larger net gap is one event, and the two sides are better aligned on their own. */
const MAX_DRIFT = 400;
/** For a long read, the band has this many diagonals to spare on each side, and one more for so many bases. */
const SPARE_DIAGONALS = 24;
const BASES_PER_SPARE_DIAGONAL = 8;
/** Under mild scores, unrelated bases lose this much in about 60 columns, and related ones gain. */
const UNRELATED_BITS = 46;
/** One gap, however long, does not make its neighbours unrelated. */
const MAX_GAP_BITS = 12;
const FEW_PAIRS = 30;

/** The path from one point to another. What is unrelated becomes an insertion and a deletion. */
export function fill(bench: Workbench, from: Point, to: Point): Path {
  const { sequences } = bench;
  const pairs = Math.min(to.query - from.query, to.subject - from.subject);
  const head = sequences.matchingRun(from, 1, pairs);
  const tail = sequences.matchingRun(to, -1, pairs - head);
  const start = moved(from, head);
  const end = moved(to, -tail);
  const path: Path = [];
  addStep(path, head, MATCH);
  addPath(path, alignRelated(bench, start, end) ?? bridge(bench, start, end));
  addStep(path, tail, MATCH);
  return path;
}

function bridge(bench: Workbench, from: Point, to: Point): Path {
  const path = extend(bench, from, 1, to, 0);
  const start = endOf(from, path, 1);
  const last = extend(bench, to, -1, start, 0);
  const end = endOf(to, last, -1);
  addPath(path, alignRelated(bench, start, end) ?? gapsBetween(start, end));
  addPath(path, last.reverse());
  return path;
}

function gapsBetween(from: Point, to: Point): Path {
  const path: Path = [];
  addStep(path, to.query - from.query, INSERTION);
  addStep(path, to.subject - from.subject, DELETION);
  return path;
}

/** The best path, unless the stretch is too large for one matrix, or holds unrelated bases. */
function alignRelated(bench: Workbench, from: Point, to: Point): Path | undefined {
  const { sequences, matrix, level } = bench;
  const rows = to.query - from.query;
  const columns = to.subject - from.subject;
  const drift = columns - rows;
  if (rows === 0 || columns === 0) return gapsBetween(from, to);
  // Two gaps could not win back so little.
  if (drift === 0 && sequences.staysWithin(from, 1, rows, level, 2 * level.gapOpen - 1)) {
    return [operation(rows, MATCH)];
  }
  if (rows > MAX_ROWS || Math.abs(drift) > MAX_DRIFT) return;
  const pairs = Math.min(rows, columns);
  const reach = sequences.queryLength > TILE_ROWS
    ? SPARE_DIAGONALS + Math.floor(pairs / BASES_PER_SPARE_DIAGONAL)
    : BAND.high;
  const spare = Math.min(pairs, reach);
  const band = { low: Math.min(0, drift) - spare, high: Math.max(0, drift) + spare };
  matrix.fill(sequences, from, 1, rows, columns, band, level);
  const path = matrix.pathTo(rows, columns);
  return pairs > FEW_PAIRS && holdsUnrelated(bench, from, to, path) ? undefined : path;
}

function holdsUnrelated(
  { sequences, level }: Workbench,
  from: Point,
  to: Point,
  path: Path,
): boolean {
  const { match, mismatch, gapOpen, gapExtend, bitsPerPoint } = level === NOISY ? NOISY : DISTANT;
  const subject = sequences.load(from.subject, to.subject);
  const { query } = sequences;
  let queryAt = from.query;
  let subjectAt = from.subject - sequences.offset;
  let loss = 0;
  for (const packed of path) {
    const length = packed >>> 4;
    const code = packed & 15;
    if (code !== MATCH) {
      loss += Math.min(MAX_GAP_BITS / bitsPerPoint, gapOpen + length * gapExtend);
      if (code === INSERTION) queryAt += length;
      else subjectAt += length;
      continue;
    }
    for (let i = 0; i < length; i++) {
      const isMatch = query[queryAt++] === subject[subjectAt++];
      loss = Math.max(0, loss + (isMatch ? -match : mismatch));
      if (loss * bitsPerPoint > UNRELATED_BITS) return true;
    }
  }
  return false;
}
