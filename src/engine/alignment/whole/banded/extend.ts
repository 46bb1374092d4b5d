/**
 * Gapped x-drop extension. The matrix is filled in tiles of `TILE_ROWS` read bases, each with its
 * band centered where the last tile ended, so a narrow band can follow a long read.
 *
 * The aligner uses it to continue an alignment outwards from a known match. A point is a position
 * on both the read (query) and the reference (subject), and a path is a list of CIGAR operations.
 * Rows are read bases, and columns are reference bases. A read is long if it has more than
 * `MAX_NARROW_BAND_READ` (320) bases.
 */

import { codeOf, lengthOf, MATCH, operation } from "../../../../model/sam/cigar.ts";
import { MAX_NARROW_BAND_READ } from "../../../../model/sequence/read_lengths.ts";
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

/** The sequences, matrix and scoring scheme that the steps of one alignment share. */
export interface AlignmentContext {
  readonly sequences: Sequences;
  readonly matrix: BandedMatrix;
  scheme: ScoringScheme;
  /** Whether a long gap on the reference is treated as an intron. */
  readonly isSpliced: boolean;
}

/**
 * The band for short reads. A longer gap is only worth opening before a long match, and such a
 * match has its own seed.
 */
export const BAND: Band = { low: -16, high: 15 };
/** The band and x-drop for long reads, which must cross clusters of indel errors. */
const LONG_READ_BAND: Band = { low: -24, high: 23 };
const LONG_READ_DROP_BITS = 64;
/** Read bases per tile. A short read fits in one. */
const TILE_ROWS = MAX_NARROW_BAND_READ;
/**
 * The longest run of N that stays aligned at the end of an extension, to allow for a few failed
 * sequencing cycles. A longer run is soft-clipped, as bwa does.
 */
const MAX_UNKNOWN_END = 4;

/**
 * Extends an alignment from `start` in `direction`, no further than `limit`, and returns the path
 * in that direction. Reaching `limit` on the query earns `endBonus`, which discourages short soft
 * clips. The path never ends with a gap.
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
    // If the ungapped score never drops by more than the cost of opening a gap, no gap can improve
    // it, and the matrix is skipped.
    const isUngapped = rows <= columns && endBonus >= scheme.mismatch &&
      sequences.staysWithin(point, direction, rows, scheme, scheme.gapOpen);
    if (isUngapped) {
      addStep(path, rows, MATCH);
      break;
    }

    const tileRows = Math.min(rows, TILE_ROWS);
    const isLong = sequences.queryLength > MAX_NARROW_BAND_READ;
    // For a short read, the x-drop is the cost of the longest gap that fits in the band.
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
  // Trim trailing gaps, and then a long trailing run of N.
  while (path.length > 0 && codeOf(path[path.length - 1]) !== MATCH) path.pop();
  if (path.length === 0) return path;
  const last = path.length - 1;
  const back = direction > 0 ? -1 : 1;
  const unknown = sequences.unknownRun(endOf(start, path, direction), back, lengthOf(path[last]));
  if (unknown > MAX_UNKNOWN_END) path[last] -= operation(unknown, 0);
  if (lengthOf(path[last]) === 0) path.length = Math.max(0, last - 1);
  return path;
}
