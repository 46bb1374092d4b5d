/**
 * Banded alignment with affine gap costs. The matrix is filled by the SIMD loop in band.wat, and
 * traced back here. Rows count query (read) bases and columns count subject (reference) bases, from
 * the start point. A lane is one diagonal of the band.
 *
 * This is the aligner for reads. See ../../align_end_to_end.ts for the cases that it cannot handle.
 */

import { DELETION, INSERTION, MATCH } from "../../../../model/sam/cigar.ts";
import type { Band } from "../../align_end_to_end.ts";
import { mismatchPenalty, type Scoring, transitionDiscount } from "../../scoring.ts";
import { BAND_WASM } from "./band_wasm.ts";
import { addStep, type Direction, type Path, type Point } from "../path.ts";
import type { Sequences } from "../sequences.ts";

/**
 * With at most this many rows, scores fit in 16 bits and 1,000 diagonals fit in band.wat's memory.
 */
export const MAX_ROWS = 2000;

/** Byte offsets in the memory of band.wat. */
const QUERY_AT = 16;
const SUBJECT_AT = 4096;
const SCORES_AT = 16384;
const LANES_PER_VECTOR = 8;
/** The longest gap that the traceback tests for a tie with a mismatch. Longer ones rarely tie. */
const TIED_GAP = 3;

type Fill = (...values: number[]) => number;

/** A reusable score matrix for the alignments that start at one point and stay within a band. */
export class BandedMatrix {
  /** The last row that `fill` computed. It is less than `rows` if the x-drop ended the fill. */
  lastRow = 0;
  readonly #fill: Fill;
  readonly #bytes: Uint8Array;
  readonly #view: DataView;
  readonly #scores: Int16Array;
  #scoring!: Scoring;
  #direction: Direction = 1;
  #columns = 0;
  #low = 0;
  #lanes = 0;

  constructor() {
    const module = new WebAssembly.Module(Uint8Array.fromBase64(BAND_WASM));
    const { exports } = new WebAssembly.Instance(module);
    const { buffer } = exports.memory as WebAssembly.Memory;
    this.#fill = exports.fill as Fill;
    this.#bytes = new Uint8Array(buffer);
    this.#view = new DataView(buffer);
    this.#scores = new Int16Array(buffer, SCORES_AT);
  }

  /**
   * The first row that contains the highest score in the matrix. An extension ends there, unless it
   * does better by reaching the end of the read.
   */
  get bestRow(): number {
    return this.#bytes[0] | this.#bytes[1] << 8;
  }

  /**
   * Computes the scores of up to `rows` query bases against up to `columns` subject bases, from
   * `start` in `direction`. It stops after a row whose best score is more than `drop` below the
   * best so far (x-drop). The band is widened to a whole number of SIMD vectors. The default `drop`
   * exceeds any difference of 16-bit scores, so it never stops the fill.
   */
  fill(
    sequences: Pick<Sequences, "load" | "offset" | "queryView" | "windowView">,
    start: Point,
    direction: Direction,
    rows: number,
    columns: number,
    { low, high }: Band,
    scoring: Scoring,
    drop = 0xffff,
  ): void {
    const lanes = this.#lanes = Math.ceil((high - low + 1) / LANES_PER_VECTOR) * LANES_PER_VECTOR;
    columns = this.#columns = Math.min(columns, rows + low + lanes - 1);
    this.#low = low;
    this.#scoring = scoring;
    this.#direction = direction;
    const { match, mismatch, gapOpen, gapExtend } = scoring;
    const first = direction < 0 ? start.subject - columns : start.subject;
    sequences.load(first, first + columns);
    const bytes = this.#bytes;
    copyBases(this.#view, QUERY_AT, sequences.queryView, start.query, direction, rows);
    let to = SUBJECT_AT;
    while (to < SUBJECT_AT - low) bytes[to++] = 0;
    copyBases(
      this.#view,
      to,
      sequences.windowView,
      start.subject - sequences.offset,
      direction,
      columns,
    );
    for (to += columns; to < SUBJECT_AT + rows + lanes;) bytes[to++] = 0;
    const discount = transitionDiscount(scoring);
    this.lastRow = this.#fill(
      rows,
      2 * lanes,
      low,
      match,
      mismatch,
      discount,
      gapOpen,
      gapExtend,
      drop,
    );
  }

  /** The best score for aligning `row` query bases with `column` subject bases, within the band. */
  score(row: number, column: number): number {
    return this.#scores[row * this.#lanes + column - row - this.#low];
  }

  /** The first column of this row that lies in the band. */
  firstColumn(row: number): number {
    return Math.max(0, row + this.#low);
  }

  /** The last column of this row that lies in the band and within the subject. */
  lastColumn(row: number): number {
    return Math.min(this.#columns, row + this.#low + this.#lanes - 1);
  }

  /**
   * The column with the row's best score, or -1 if none is reachable. Ties go to the column nearest
   * the main diagonal.
   */
  bestColumn(row: number): number {
    let best = -1;
    // The lowest 16-bit score marks an unreachable cell.
    let bestScore = -0x8000;
    for (
      let column = this.firstColumn(row), last = this.lastColumn(row);
      column <= last;
      column++
    ) {
      const score = this.score(row, column);
      if (score > bestScore || score === bestScore && column - row < row - best) {
        best = column;
        bestScore = score;
      }
    }
    return best;
  }

  /**
   * Traces back the best path from the start to a cell, and returns it in the direction of the
   * fill. Among paths with equal scores, it prefers gaps further left on the reference.
   */
  pathTo(row: number, column: number): Path {
    const path: Path = [];
    const bytes = this.#bytes;
    const scores = this.#scores;
    const lanes = this.#lanes;
    const scoring = this.#scoring;
    const subjectAt = SUBJECT_AT - this.#low - 1;
    // In a leftward fill the traceback runs rightwards, so the first gap that ties is the leftmost.
    const takesGapsEarly = this.#direction < 0;
    while (row > 0 && column > 0) {
      const firstRow = row;
      let gap = 0;
      for (
        let cell = row * lanes + column - row - this.#low;
        row > 0 && column > 0;
        cell -= lanes
      ) {
        const base = bytes[QUERY_AT + row - 1];
        const other = bytes[subjectAt + column];
        const isMatch = base === other;
        const gain = isMatch ? scoring.match : 0 - mismatchPenalty(base, other, scoring);
        const isPair = scores[cell - lanes] + gain === scores[cell];
        // A gap that ties with a match is left-aligned later, when the whole path is known.
        const mayBeGap = !isPair || !isMatch && takesGapsEarly;
        if (mayBeGap && (gap = this.#gapInto(row, column, isPair ? TIED_GAP : lanes)) !== 0) break;
        row--;
        column--;
      }
      addStep(path, firstRow - row, MATCH);
      addStep(path, Math.abs(gap), gap > 0 ? DELETION : INSERTION);
      if (gap > 0) column -= gap;
      else row += gap;
    }
    addStep(path, row, INSERTION);
    addStep(path, column, DELETION);
    return path.reverse();
  }

  /**
   * Finds a gap of at most `longest` bases that ends at this cell and accounts for its score.
   * Returns its length: positive for a deletion, negative for an insertion, and 0 if there is none.
   */
  #gapInto(row: number, column: number, longest: number): number {
    const { gapOpen, gapExtend } = this.#scoring;
    const opened = this.score(row, column) + gapOpen;
    const longestDeletion = Math.min(longest, column - this.firstColumn(row));
    const longestInsertion = Math.min(longest, row, row + this.#low + this.#lanes - 1 - column);
    for (let length = 1; length <= longestDeletion || length <= longestInsertion; length++) {
      const before = opened + length * gapExtend;
      if (length <= longestDeletion && this.score(row, column - length) === before) return length;
      if (length <= longestInsertion && this.score(row - length, column) === before) return -length;
    }
    return 0;
  }
}

/**
 * Copies the `count` bases that follow `edge` in `direction`, so a leftward copy is reversed. It
 * moves four bytes at a time for speed. This loads the WebAssembly memory, whose loop always runs
 * forwards.
 */
function copyBases(
  to: DataView,
  at: number,
  from: DataView,
  edge: number,
  direction: Direction,
  count: number,
): void {
  let i = 0;
  if (direction > 0) {
    for (; i + 4 <= count; i += 4) to.setInt32(at + i, from.getInt32(edge + i, true), true);
    for (; i < count; i++) to.setUint8(at + i, from.getUint8(edge + i));
  } else {
    for (; i + 4 <= count; i += 4) to.setInt32(at + i, from.getInt32(edge - i - 4, false), true);
    for (; i < count; i++) to.setUint8(at + i, from.getUint8(edge - i - 1));
  }
}
