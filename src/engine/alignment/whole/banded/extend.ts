import { codeOf, lengthOf, MATCH, operation } from "../../../../model/cigar.ts";
import type { Band } from "../../align_end_to_end.ts";
import type { ScoringScheme } from "../../scoring_schemes.ts";
import type { BandedMatrix } from "./banded_matrix.ts";
import {
  addPath,
  addStep,
  type Direction,
  endOf,
  moved,
  type Path,
  type Point,
  signed,
} from "../path.ts";
import type { Sequences } from "../sequences.ts";

/** What the steps of one alignment work with. */
export interface AlignmentContext {
  readonly sequences: Sequences;
  readonly matrix: BandedMatrix;
  scheme: ScoringScheme;
  /** Whether a long skip of the reference is an intron. */
  readonly isSpliced: boolean;
}

/** What follows a longer gap has to be long to pay for it, and so has a seed of its own. */
export const BAND: Band = { low: -16, high: 15 };
/** A long read is extended in tiles, each with its band centred on where the last one ended. */
const LONG_READ_BAND: Band = { low: -24, high: 23 };
const LONG_READ_DROP_BITS = 64;
export const TILE_ROWS = 320;
/** A failed cycle or two may end a read. A longer run of N there is clipped, as by bwa. */
const MAX_UNKNOWN_END = 4;

/**
 * X-drop extension from `start` in one direction, no further than `limit`. The path is in the order
 * of that direction. Aligning all of the query that is left earns `endBonus`.
 */
export function extend(
  { sequences, matrix, scheme }: AlignmentContext,
  start: Point,
  direction: Direction,
  limit: Point,
  endBonus: number,
): Path {
  const path: Path = [];
  for (let point = start;;) {
    let rows = signed(direction, limit.query - point.query);
    let columns = signed(direction, limit.subject - point.subject);
    const run = sequences.matchingRun(point, direction, Math.min(rows, columns));
    addStep(path, run, MATCH);
    point = moved(point, signed(direction, run));
    if ((rows -= run) === 0 || (columns -= run) === 0) break;
    // If the diagonal never loses as much as a gap costs, no gap can help, and no matrix is needed.
    const isUngapped = rows <= columns && endBonus >= scheme.mismatch &&
      sequences.staysWithin(point, direction, rows, scheme, scheme.gapOpen);
    if (isUngapped) {
      addStep(path, rows, MATCH);
      break;
    }

    const tileRows = Math.min(rows, TILE_ROWS);
    const isLong = sequences.queryLength > TILE_ROWS;
    // The x-drop. For a short read, it is the cost of the longest gap in the band.
    const drop = isLong
      ? Math.round(LONG_READ_DROP_BITS / scheme.bitsPerPoint)
      : scheme.gapOpen + BAND.high * scheme.gapExtend;
    matrix.fill(
      sequences,
      point,
      direction,
      tileRows,
      columns,
      isLong ? LONG_READ_BAND : BAND,
      scheme,
      drop,
    );
    let row = matrix.bestRow;
    let column = matrix.bestColumn(row);
    const endColumn = matrix.lastRow === rows ? matrix.bestColumn(rows) : -1;
    if (endColumn >= 0 && matrix.score(rows, endColumn) + endBonus > matrix.score(row, column)) {
      row = rows;
      column = endColumn;
    }
    const tile = matrix.pathTo(row, column);
    addPath(path, tile);
    if (row === 0 || tileRows === rows || matrix.lastRow < tileRows) break;
    point = endOf(point, tile, direction);
  }
  while (path.length > 0 && codeOf(path[path.length - 1]) !== MATCH) path.pop();
  if (path.length === 0) return path;
  const last = path.length - 1;
  const back = direction > 0 ? -1 : 1;
  const unknown = sequences.unknownRun(endOf(start, path, direction), back, lengthOf(path[last]));
  if (unknown > MAX_UNKNOWN_END) path[last] -= operation(unknown, 0);
  if (lengthOf(path[last]) === 0) path.length = Math.max(0, last - 1);
  return path;
}
