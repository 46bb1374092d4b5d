/**
 * Banded dynamic programming for the aligner of `consensus`. The text is the indexed target
 * sequences, and an anchor is an exact match with it. Rows of the matrix are bases of the query,
 * and columns are bases of the text.
 *
 * A path is a list of CIGAR operations. The band is the range of diagonals (column minus row) that
 * is computed. Parameters `query` and `text` that are numbers are offsets into those sequences.
 */

import { alignEndToEnd, cellCount } from "../../engine/alignment/align_end_to_end.ts";
import { BandedMatrix, MAX_ROWS } from "../../engine/alignment/whole/banded/banded_matrix.ts";
import { addPath, addStep, type Path } from "../../engine/alignment/whole/path.ts";
import { codeOf, DELETION, INSERTION, lengthOf, MATCH } from "../../model/sam/cigar.ts";
import { GAP } from "../../model/hsp.ts";
import { MAX_ALIGNMENT_CELLS } from "../../model/limits.ts";
import { N } from "../../model/sequence/nucleotides.ts";
import { type FillSettings, gapCost, SCORING } from "./scoring.ts";

/** What the matrix takes for an unknown base of the query. */
const UNKNOWN_QUERY_BASE = 0xfe;
/** Up to this many mismatches cost less than any pair of gaps that could avoid them. */
const MAX_UNGAPPED_MISMATCHES = 2;
/** The most diagonals of the SIMD matrix. */
const MAX_LANES = 900;
/** An extension finds indels of up to this length. Longer ones need an anchor on each side. */
const EXTENSION_BAND = 15;
/** An extension stops once its score has fallen this far below its best. */
const X_DROP = 40;
/** The band grows with the length of the stretch, up to this many diagonals on each side. */
const MAX_MARGIN = 200;

/** One matrix serves all instances, so that its memory is allocated once. */
let sharedMatrix: BandedMatrix | undefined;

/**
 * Aligns stretches of a query with stretches of a text: between two anchors, or outwards from one.
 */
export class PairAligner {
  readonly #matrix = sharedMatrix ??= new BandedMatrix();
  readonly #text: Uint8Array;
  #query: Uint8Array = new Uint8Array(0);
  /** The matrix reads a copy of the query, which is made when it is first needed. */
  #copy = new Uint8Array(0);
  #isCopied = false;
  readonly #input: { queryView: DataView; windowView: DataView; offset: 0; load(): Uint8Array };

  constructor(text: Uint8Array) {
    this.#text = text;
    const windowView = new DataView(text.buffer, text.byteOffset, text.length);
    this.#input = { queryView: windowView, windowView, offset: 0, load: () => text };
  }

  /** Sets the query for the following calls of `fill`, `extend` and `score`. */
  setQuery(query: Uint8Array): void {
    this.#query = query;
    this.#isCopied = false;
  }

  /**
   * The global alignment of `rows` bases of the query with `columns` bases of the text. It closes
   * the stretch between two anchors by the cheapest means: without gaps, with the SIMD matrix, or
   * with the slower general aligner. A stretch too large for all of these becomes an insertion and
   * a deletion.
   */
  fill(
    query: number,
    text: number,
    rows: number,
    columns: number,
    { scoring, minMargin }: FillSettings,
  ): Path {
    const path: Path = [];
    if (rows === columns && this.#isNearlyEqual(query, text, rows)) {
      addStep(path, rows, MATCH);
      return path;
    }
    const shorter = Math.min(rows, columns);
    // A longer stretch can drift further from its diagonal: allow one indel in eight bases.
    const margin = Math.min(shorter, minMargin + (shorter >> 3), MAX_MARGIN);
    const band = { low: shorter - rows - margin, high: columns - shorter + margin };
    if (shorter > 0 && rows <= MAX_ROWS && band.high - band.low <= MAX_LANES) {
      this.#matrix.fill(this.#load(), { query, subject: text }, 1, rows, columns, band, scoring);
      return this.#matrix.pathTo(rows, columns);
    }
    // The general aligner takes one byte for each cell, so this limits its matrix to 64 MB.
    if (shorter === 0 || cellCount(rows, columns, band) > MAX_ALIGNMENT_CELLS / 4) {
      addStep(path, rows, INSERTION);
      addStep(path, columns, DELETION);
      return path;
    }
    const aligned = alignEndToEnd(
      this.#query.subarray(query, query + rows),
      this.#text.subarray(text, text + columns),
      scoring,
      band,
    );
    aligned.query.forEach((base, i) =>
      addStep(path, 1, base === GAP ? DELETION : aligned.subject[i] === GAP ? INSERTION : MATCH)
    );
    return path;
  }

  /**
   * The best x-drop extension from a point, over at most `rows` bases of the query and `columns` of
   * the text. The path reads from left to right in either direction. It carries an alignment beyond
   * its outermost anchor, and stops before any N in the text. `direction` is 1 for rightwards and
   * -1 for leftwards.
   */
  extend(query: number, text: number, direction: 1 | -1, rows: number, columns: number): Path {
    const path: Path = [];
    // N costs nothing, so an extension would cross a gap of unknown length for a few chance
    // matches.
    const reach = Math.min(columns, 2 * rows + EXTENSION_BAND);
    for (
      columns = 0;
      columns < reach && this.#text[direction > 0 ? text + columns : text - 1 - columns] !== N;
    ) columns++;
    const band = { low: -EXTENSION_BAND, high: EXTENSION_BAND };
    while (rows > 0 && columns > 0) {
      const tileRows = Math.min(rows, columns + EXTENSION_BAND, MAX_ROWS);
      const matrix = this.#matrix;
      const start = { query, subject: text };
      matrix.fill(this.#load(), start, direction, tileRows, columns, band, SCORING, X_DROP);
      const row = matrix.bestRow;
      if (row === 0) break;
      const column = matrix.bestColumn(row);
      addPath(path, matrix.pathTo(row, column));
      // An extension that drifts to the edge of the band, or fills the tile, continues from there.
      if (Math.abs(column - row) < EXTENSION_BAND / 2 && matrix.lastRow < MAX_ROWS) break;
      query += direction * row;
      text += direction * column;
      rows -= row;
      columns -= column;
    }
    return direction > 0 ? path : path.reverse();
  }

  /**
   * The score of a path that starts at these offsets. A pair with N scores nothing. The aligner
   * ranks and trims alignments by it.
   */
  score(path: Path, query: number, text: number): number {
    const bases = this.#query;
    const others = this.#text;
    let score = 0;
    for (let i = 0; i < path.length; i++) {
      const length = lengthOf(path[i]);
      const code = codeOf(path[i]);
      if (code !== MATCH) score -= gapCost(length);
      for (let j = 0; code === MATCH && j < length; j++) {
        const base = bases[query + j];
        const other = others[text + j];
        if (base !== N && other !== N) score += base === other ? SCORING.match : -SCORING.mismatch;
      }
      if (code !== DELETION) query += length;
      if (code !== INSERTION) text += length;
    }
    return score;
  }

  /** Whether two stretches have so few mismatches that their best alignment has no gaps. */
  #isNearlyEqual(query: number, text: number, length: number): boolean {
    for (let i = 0, mismatches = 0; i < length; i++) {
      if (this.#query[query + i] === this.#text[text + i]) continue;
      if (++mismatches > MAX_UNGAPPED_MISMATCHES) return false;
    }
    return true;
  }

  /**
   * The matrix's view of the sequences. N in the query is recoded, so that it does not match N in
   * the text.
   */
  #load(): Parameters<BandedMatrix["fill"]>[0] {
    const query = this.#query;
    if (!this.#isCopied) {
      if (this.#copy.length < query.length) {
        this.#copy = new Uint8Array(2 * query.length);
        this.#input.queryView = new DataView(this.#copy.buffer);
      }
      const copy = this.#copy;
      for (let i = 0; i < query.length; i++) {
        copy[i] = query[i] === N ? UNKNOWN_QUERY_BASE : query[i];
      }
      this.#isCopied = true;
    }
    return this.#input;
  }
}
