/**
 * Global alignment in plain TypeScript, with 32-bit scores and a traceback matrix.
 *
 * Reads are aligned by the SIMD kernel in whole/banded/banded_matrix.ts instead, which is five
 * times faster: 5.4 against 29 microseconds for 150 bases in a band of 32, traceback included. But
 * that kernel is limited to nucleotides, 16-bit scores, 2,000 rows and about 1,000 diagonals. This
 * aligner handles the rest: amino acids, HSPs of any length that are rebuilt from a table, and long
 * stretches between the anchors of a genome. The tests also check the kernel against it.
 *
 * An anchor is a point that an alignment must pass through. A diagonal is a fixed offset between
 * subject and query positions, and the band is the range of diagonals that is computed.
 */

import { type AlignedRows, GAP } from "../../model/hsp.ts";
import { N, TRANSITION } from "../../model/sequence/nucleotides.ts";
import { allocateBytes } from "../../model/util/slab.ts";
import { type Scoring, transitionDiscount } from "./scoring.ts";

/** The range of diagonals (subject position minus query position) that an alignment may use. */
export interface Band {
  readonly low: number;
  readonly high: number;
}

export interface Alignment extends AlignedRows {
  readonly score: number;
}

/**
 * A traceback cell holds the move that reached it, and flags for whether each gap type is extended.
 */
const PAIR = 0;
const INSERT = 1;
const DELETE = 2;
const STOP = 3;
const MOVE = 3;
const INSERTION_CONTINUES = 4;
const DELETION_CONTINUES = 8;

/**
 * Lower than any real score, yet high enough that subtracting penalties cannot overflow 32 bits.
 */
const UNREACHABLE = -(2 ** 29);

let reusedTrace = new Uint8Array(0);

/**
 * The size of the traceback matrix that `alignEndToEnd` needs, in cells of one byte. Callers use it
 * to narrow a band that would take too much memory.
 */
export function cellCount(queryLength: number, subjectLength: number, band: Band): number {
  return (queryLength + 1) * Math.min(band.high - band.low + 1, subjectLength + 1);
}

/**
 * Banded global alignment with affine gap costs (Gotoh's algorithm). The band must include diagonal
 * 0. Among alignments with equal scores, it returns the one with its gaps furthest left. An N in
 * the query matches nothing, not even N.
 */
export function alignEndToEnd(
  query: Uint8Array,
  subject: Uint8Array,
  scoring: Scoring,
  { low, high }: Band,
): Alignment {
  const { match, mismatch, gapOpen, gapExtend } = scoring;
  const discount = transitionDiscount(scoring);
  const cells = cellCount(query.length, subject.length, { low, high });
  if (reusedTrace.length < cells) reusedTrace = new Uint8Array(cells);
  const trace = reusedTrace;
  const width = cells / (query.length + 1);
  const rowOffset = (row: number): number => row * width - Math.max(0, row + low);
  const edge = (length: number): number => length === 0 ? 0 : -gapOpen - gapExtend * length;

  const scores = new Int32Array(subject.length + 1).fill(UNREACHABLE);
  const insertions = scores.slice();
  for (let j = 0; j <= Math.min(high, subject.length); j++) scores[j] = edge(j);

  for (let i = 1; i <= query.length; i++) {
    const first = Math.max(1, i + low);
    const last = Math.min(subject.length, i + high);
    const offset = rowOffset(i);
    const base = query[i - 1] === N ? -1 : query[i - 1];
    const transition = TRANSITION[query[i - 1]] || -1;
    let diagonal = scores[first - 1];
    let left = i + low <= 0 ? scores[0] = edge(i) : UNREACHABLE;
    let deletion = UNREACHABLE;
    for (let j = first; j <= last; j++) {
      const above = scores[j];
      const continuedInsertion = insertions[j];
      // `x >>> 31` is 1 if x is negative. Like `max`, this avoids unpredictable branches.
      const flags = (above - gapOpen - continuedInsertion >>> 31) * INSERTION_CONTINUES |
        (left - gapOpen - deletion >>> 31) * DELETION_CONTINUES;
      const insertion = insertions[j] = max(continuedInsertion, above - gapOpen) - gapExtend;
      deletion = max(deletion, left - gapOpen) - gapExtend;
      const paired = diagonal - mismatch + +(base === subject[j - 1]) * (match + mismatch) +
        +(transition === subject[j - 1]) * discount;
      left = scores[j] = max(paired, max(insertion, deletion));
      trace[offset + j] = flags | +(left !== paired) * (left === deletion ? DELETE : INSERT);
      diagonal = above;
    }
  }
  return traceBack(query, subject, scores[subject.length], (i, j) => {
    if (i > 0 && j > 0) return trace[rowOffset(i) + j];
    return i + j === 0 ? STOP : i === 0 ? DELETE : INSERT;
  });
}

/** A branch-free maximum. In an alignment matrix, the processor cannot predict which is larger. */
function max(a: number, b: number): number {
  const difference = a - b | 0;
  return a - (difference & difference >> 31) | 0;
}

/** Follows the traceback from the last cell to the first, and builds the two gapped sequences. */
function traceBack(
  query: Uint8Array,
  subject: Uint8Array,
  score: number,
  traceAt: (row: number, column: number) => number,
): Alignment {
  let [row, column] = [query.length, subject.length];
  let at = row + column;
  const queryRow = allocateBytes(at);
  const subjectRow = allocateBytes(at);
  for (let move = traceAt(row, column) & MOVE; move !== STOP;) {
    const continues = move !== PAIR &&
      traceAt(row, column) & (move === INSERT ? INSERTION_CONTINUES : DELETION_CONTINUES);
    queryRow[--at] = move === DELETE ? GAP : query[--row];
    subjectRow[at] = move === INSERT ? GAP : subject[--column];
    if (!continues) move = traceAt(row, column) & MOVE;
  }
  return {
    query: queryRow.subarray(at),
    subject: subjectRow.subarray(at),
    score,
  };
}
