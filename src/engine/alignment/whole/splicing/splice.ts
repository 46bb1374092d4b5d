/**
 * Places one intron between two anchors. Rows are the read bases between the anchors, and "drift"
 * is the excess of reference bases over them: roughly the intron's length.
 *
 * An anchor is a point (a position on both the read and the reference) that the alignment must pass
 * through, and a path is a list of CIGAR operations. The spliced aligner calls this where two
 * anchors are much further apart on the reference than on the read.
 */

import { MATCH, SKIP } from "../../../../model/sam/cigar.ts";
import { MAX_ROWS } from "../banded/banded_matrix.ts";
import { type AlignmentContext, extend } from "../banded/extend.ts";
import { fill } from "../banded/fill.ts";
import { addPath, addStep, type Direction, endOf, moved, type Path, type Point } from "../path.ts";
import { signalCost, type Strand } from "./splice_signals.ts";

/**
 * How many exactly matching bases on each side are realigned. An intron can begin like the next
 * exon, so the splice site may lie inside the match.
 */
const SLACK = 16;
/**
 * The band's margin for indels in the exons, plus one diagonal per `BASES_PER_SPARE_DIAGONAL` rows.
 */
const SPARE_DIAGONALS = 16;
const BASES_PER_SPARE_DIAGONAL = 16;

/**
 * The best path from `from` to `to` that contains one intron. It aligns rightwards from `from` and
 * leftwards from `to`, and divides the read bases where the two scores have the highest sum. Sites
 * without the splice signals of the transcript's `strand` are penalized.
 */
export function splice(context: AlignmentContext, from: Point, to: Point, strand: Strand): Path {
  const { sequences, matrix, scheme } = context;
  const pairs = to.query - from.query;
  const [ahead, behind] = [
    sequences.matchingRun(from, 1, pairs),
    sequences.matchingRun(to, -1, pairs),
  ];
  const head = Math.max(0, Math.min(ahead, pairs - behind) - SLACK);
  const tail = Math.max(0, Math.min(behind, pairs - ahead) - SLACK);
  const [start, end] = [moved(from, head), moved(to, -tail)];
  const rows = end.query - start.query;
  if (rows > MAX_ROWS) return spliceLongStretch(context, from, to, strand);

  // Each side's band covers less than half of the intron, so the two exons cannot overlap.
  const drift = end.subject - start.subject - rows;
  const spare = Math.min(SPARE_DIAGONALS + Math.floor(rows / BASES_PER_SPARE_DIAGONAL), drift >> 1);
  const band = { low: -spare, high: spare };
  const fillFrom = (point: Point, direction: Direction): void => {
    matrix.fill(sequences, point, direction, rows, rows + spare, band, scheme);
  };
  /** For each number of read bases, the best column at which to end the exon, and its score. */
  const exonEnds = (point: Point, direction: Direction): { column: number; score: number }[] => {
    fillFrom(point, direction);
    return Array.from({ length: rows + 1 }, (_, row) => {
      const best = { column: 0, score: -Infinity };
      const last = Math.min(matrix.lastColumn(row), row + spare - 1);
      for (let column = matrix.firstColumn(row); column <= last; column++) {
        let score = matrix.score(row, column);
        if (score <= best.score) continue;
        const site = point.subject + direction * column;
        score -= scheme.nonCanonicalPenalty * signalCost(sequences, site, direction, strand);
        if (score > best.score) [best.column, best.score] = [column, score];
      }
      return best;
    });
  };

  const lefts = exonEnds(start, 1);
  const rights = exonEnds(end, -1);
  const total = (row: number): number => lefts[row].score + rights[rows - row].score;
  let split = 0;
  for (let row = 1; row <= rows; row++) if (total(row) > total(split)) split = row;
  const [left, right] = [lefts[split].column, rights[rows - split].column];
  const last = matrix.pathTo(rows - split, right).reverse();
  fillFrom(start, 1);

  const path: Path = [];
  addStep(path, head, MATCH);
  addPath(path, matrix.pathTo(split, left));
  addStep(path, rows + drift - left - right, SKIP);
  addPath(path, last);
  addStep(path, tail, MATCH);
  return path;
}

/**
 * Handles a stretch that is too long for one matrix. It extends the left exon as far as possible,
 * looks for the intron in the next `MAX_ROWS` read bases, and aligns the rest without introns.
 */
function spliceLongStretch(
  context: AlignmentContext,
  from: Point,
  to: Point,
  strand: Strand,
): Path {
  const reach = endOf(from, extend(context, from, 1, to, 0), 1);
  const start = moved(
    reach,
    -Math.min(SLACK, reach.query - from.query, reach.subject - from.subject),
  );
  const end = moved(to, -Math.max(0, to.query - start.query - MAX_ROWS));
  // The band of `splice` is at most half the drift, so a drift of 2 or less gets no intron.
  if (end.subject - start.subject <= end.query - start.query + 2) return fill(context, from, to);
  const path = fill(context, from, start);
  addPath(path, splice(context, start, end, strand));
  addPath(path, fill(context, end, to));
  return path;
}
