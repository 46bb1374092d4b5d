import { MATCH } from "../../../model/cigar.ts";
import type { Band } from "../align.ts";
import { addPath, addStep, type Direction, endOf, moved, type Path, type Point } from "./path.ts";
import type { Workbench } from "./workbench.ts";

/** Past a longer gap, enough must match to pay for it that the search has found that part too. */
export const BAND: Band = { low: -16, high: 15 };
/** A long read has more to win. Its band is centred anew for each tile, and so follows its drift. */
const LONG_READ_BAND: Band = { low: -24, high: 23 };
const LONG_READ_DROP_BITS = 64;
export const TILE_ROWS = 320;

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
    // Past a gap, most bases mismatch. So most reads, whose mismatches stand alone, need no matrix.
    const isUngapped = rows <= columns && endBonus >= level.mismatch &&
      sequences.staysWithin(point, direction, rows, level, level.gapOpen);
    if (isUngapped) {
      addStep(path, rows, MATCH);
      break;
    }

    const tileRows = Math.min(rows, TILE_ROWS);
    const isLong = sequences.queryLength > TILE_ROWS;
    // A bad stretch may cost as much as the longest gap in the band.
    const drop = isLong
      ? Math.round(LONG_READ_DROP_BITS / level.bitsPerPoint)
      : level.gapOpen + BAND.high * level.gapExtend;
    matrix.fill(
      sequences,
      point,
      direction,
      tileRows,
      columns,
      isLong ? LONG_READ_BAND : BAND,
      level,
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
  while (path.length > 0 && (path[path.length - 1] & 15) !== MATCH) path.pop();
  return path;
}
