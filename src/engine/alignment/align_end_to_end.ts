import { type AlignedRows, GAP } from "../../model/hsp.ts";
import { N, TRANSITION } from "../../model/nucleotides.ts";
import { allocateBytes } from "../../model/slab.ts";
import { type Scoring, transitionDiscount } from "./scoring.ts";

/** The diagonals (subject position less query position) that an alignment may touch. */
export interface Band {
  readonly low: number;
  readonly high: number;
}

export interface Alignment extends AlignedRows {
  readonly score: number;
}

/** A cell's trace: the move that reached it, and whether its gaps continue earlier ones. */
const PAIR = 0;
const INSERT = 1;
const DELETE = 2;
const STOP = 3;
const MOVE = 3;
const INSERTION_CONTINUES = 4;
const DELETION_CONTINUES = 8;

/** Far below any score, yet far enough from the end of 32 bits to subtract from. */
const UNREACHABLE = -(2 ** 29);

let reusedTrace = new Uint8Array(0);

export function cellCount(queryLength: number, subjectLength: number, band: Band): number {
  return (queryLength + 1) * Math.min(band.high - band.low + 1, subjectLength + 1);
}

/**
 * Gotoh's affine alignment within a band that holds diagonal 0, from end to end.
 * Of equal alignments it takes the one with its gaps furthest left.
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

/** Without a branch: in an alignment matrix the processor cannot guess which is larger. */
function max(a: number, b: number): number {
  const difference = a - b | 0;
  return a - (difference & difference >> 31) | 0;
}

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
