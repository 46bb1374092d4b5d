import { MATCH } from "../../../model/cigar.ts";
import type { Band } from "../align.ts";
import { addPath, addStep, type Direction, endOf, moved, type Path, type Point } from "./path.ts";
import type { Workbench } from "./workbench.ts";

/** Past a longer gap, enough must match to pay for it that the search has found that part too. */
const BAND: Band = { low: -24, high: 23 };
/** The band is centred anew after this many bases, so it follows a noisy read's drift. */
const TILE_ROWS = 256;
/** A bad stretch may cost this much, which is also what the longest gap in the band does. */
const DROP_BITS = 64;

/**
 * The best path from `start` in one direction, no further than `limit`, in the order in which it is
 * walked. Aligning all of the query that is left earns `endBonus`.
 */
export function extend(
  { sequences, matrix, level }: Workbench,
  start: Point,
  direction: Direction,
  limit: Point,
  endBonus: number,
): Path {
  const path: Path = [];
  for (let point = start;;) {
    let rows = direction * (limit.query - point.query);
    let columns = direction * (limit.subject - point.subject);
    const run = sequences.matchingRun(point, direction, Math.min(rows, columns));
    addStep(path, run, MATCH);
    point = moved(point, direction * run);
    if ((rows -= run) === 0 || (columns -= run) === 0) break;
    // No gap is as cheap as one mismatch, so most reads need no matrix.
    const hasOneMismatch = rows <= columns && endBonus >= level.mismatch &&
      sequences.matchingRun(moved(point, direction), direction, rows - 1) === rows - 1;
    if (hasOneMismatch) {
      addStep(path, rows, MATCH);
      break;
    }

    const tileRows = Math.min(rows, TILE_ROWS);
    const drop = Math.round(DROP_BITS / level.bitsPerPoint);
    matrix.fill(sequences, point, direction, tileRows, columns, BAND, level, drop);
    let row = matrix.bestRow;
    let column = matrix.bestColumn(row);
    const endColumn = matrix.lastRow === rows ? matrix.bestColumn(rows) : -1;
    if (endColumn >= 0 && matrix.score(rows, endColumn) + endBonus > matrix.score(row, column)) {
      [row, column] = [rows, endColumn];
    }
    const tile = matrix.pathTo(row, column);
    addPath(path, tile);
    if (row === 0 || tileRows === rows || matrix.lastRow < tileRows) break;
    point = endOf(point, tile, direction);
  }
  while (path.length > 0 && (path[path.length - 1] & 15) !== MATCH) path.pop();
  return path;
}
