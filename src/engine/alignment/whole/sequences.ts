/**
 * Access to the two sequences of an alignment. The query is the read, oriented to the reference's
 * strand, and the subject is one reference sequence. Positions are 0-based. An "unknown" base is
 * any letter other than A, C, G or T.
 *
 * All steps of the aligner read bases through this class, because the reference may be in a file
 * and only a window of it is kept at hand. A point is a position on both sequences, and a direction
 * is 1 for rightwards or -1 for leftwards.
 */

import { areKnown, COMPLEMENT, IS_ACGT, NORMAL_BASE } from "../../../model/sequence/nucleotides.ts";
import type { ReferenceTable } from "../../reference/reference_table.ts";
import { mismatchPenalty, type Scoring } from "../scoring.ts";
import { type Direction, type Point, signed } from "./path.ts";

/** Replaces an unknown base of the read, so that it matches no reference base, not even N. */
const UNKNOWN_QUERY_BASE = 0xfe;
const [FORWARD, BACKWARD] = [NORMAL_BASE, COMPLEMENT].map((table) => {
  return table.map((base) => IS_ACGT[base] ? base : UNKNOWN_QUERY_BASE);
});
/** Extra bases loaded on each side of a window, so that a short read needs only one load. */
const SPARE_BASES = 256;
/** The most reference bases that an ungapped comparison loads at a time. */
const RUN_BASES = 512;

/** One strand of a read, and a sliding window on one reference sequence. The buffers are reused. */
export class Sequences {
  /** The oriented read. Only the first `queryLength` bytes are valid. */
  query: Uint8Array = new Uint8Array(0);
  queryView: DataView = new DataView(this.query.buffer);
  /** A view of the window that `load` returns. */
  windowView: DataView = this.queryView;
  queryLength = 0;
  reverse = false;
  /** The index of the reference sequence. */
  index = -1;
  /**
   * The length of the reference sequence. A circular one is treated as repeating, and its length
   * here leaves room for a read on each side of any position.
   */
  subjectLength = 0;
  /** The reference position of the first base in the window. */
  offset = 0;
  readonly #reference: ReferenceTable;
  readonly #strands = [false, true].map(() => ({
    of: this.query,
    bases: this.query,
    view: this.queryView,
  }));
  #window = new Uint8Array(0);
  #windowEnd = 0;

  constructor(reference: ReferenceTable) {
    this.#reference = reference;
  }

  /** Sets the read, its strand and the reference sequence for the calls that follow. */
  select(read: Uint8Array, index: number, reverse: boolean): void {
    const strand = this.#strands[Number(reverse)];
    const { length } = read;
    if (strand.of !== read) {
      strand.of = read;
      if (strand.bases.length < length) {
        strand.bases = new Uint8Array(length + SPARE_BASES);
        strand.view = new DataView(strand.bases.buffer);
      }
      const { bases } = strand;
      if (reverse) { for (let i = 0; i < length; i++) bases[i] = BACKWARD[read[length - 1 - i]]; }
      else for (let i = 0; i < length; i++) bases[i] = FORWARD[read[i]];
    }
    this.query = strand.bases;
    this.queryView = strand.view;
    this.queryLength = length;
    this.reverse = reverse;
    if (index !== this.index) this.offset = this.#windowEnd = 0;
    this.index = index;
    const turn = this.#reference.circumferenceOf(index);
    this.subjectLength = turn > 0 ? 3 * turn + 8 * length : this.#reference.lengths[index];
  }

  /**
   * Returns a window that holds at least the reference bases from `start` up to `end`. Position p
   * is at index `p - offset`. The window is valid until the next call.
   */
  load(start: number, end: number): Uint8Array {
    start = Math.max(0, start);
    end = Math.min(this.subjectLength, end);
    if (start >= this.offset && end <= this.#windowEnd) return this.#window;
    this.offset = Math.max(0, start - SPARE_BASES);
    this.#windowEnd = Math.min(this.subjectLength, end + SPARE_BASES);
    const length = this.#windowEnd - this.offset;
    if (this.#window.length < length) {
      this.#window = new Uint8Array(2 * length);
      this.windowView = new DataView(this.#window.buffer);
    }
    const { offsets, lengths, store } = this.#reference;
    for (let done = 0; done < length;) {
      const position = (this.offset + done) % lengths[this.index];
      const count = Math.min(length - done, lengths[this.index] - position);
      const first = offsets[this.index] + position;
      store!.copy(done === 0 ? this.#window : this.#window.subarray(done), first, first + count);
      done += count;
    }
    return this.#window;
  }

  /**
   * Whether the score of an ungapped alignment of `count` bases from `point` never falls more than
   * `drop` below its running maximum. Callers use this to skip gapped alignment. It is false for a
   * stretch of more than `RUN_BASES`.
   */
  staysWithin(
    point: Point,
    direction: Direction,
    count: number,
    scoring: Scoring,
    drop: number,
  ): boolean {
    if (count > RUN_BASES) return false;
    const { query } = this;
    const back = direction < 0 ? 1 : 0;
    const subject = this.load(point.subject - back * count, point.subject + count - back * count);
    const shift = point.subject - this.offset - point.query;
    for (let i = 0, at = point.query - back, loss = 0; i < count; i++, at += direction) {
      if (query[at] !== subject[at + shift]) {
        if ((loss += mismatchPenalty(query[at], subject[at + shift], scoring)) > drop) return false;
      } else if (loss > 0) loss = Math.max(0, loss - scoring.match);
    }
    return true;
  }

  /**
   * Whether base `query` of the oriented read equals the reference base at `position`. It scores
   * the bases around a junction when translated hits are joined.
   */
  isMatch(query: number, position: number): boolean {
    return position < this.subjectLength &&
      this.load(position, position + 1)[position - this.offset] === this.query[query];
  }

  /**
   * The number of consecutive columns from `point` that have an unknown base, up to `most`. An
   * extension uses it to soft-clip a trailing run of N.
   */
  unknownRun(point: Point, direction: Direction, most: number): number {
    const back = direction < 0 ? 1 : 0;
    let run = 0;
    for (; run < most; run++) {
      const at = point.subject + signed(direction, run) - back;
      const base = this.load(at, at + 1)[at - this.offset];
      if (areKnown(this.query[point.query + signed(direction, run) - back], base)) break;
    }
    return run;
  }

  /**
   * The length of the exact match that starts at `point` and runs in `direction`, up to `most`. The
   * aligner skips such runs before it fills a matrix.
   */
  matchingRun(point: Point, direction: Direction, most: number): number {
    const { query } = this;
    const back = direction < 0 ? 1 : 0;
    for (let run = 0; run < most;) {
      const count = Math.min(most - run, RUN_BASES);
      const from = point.subject + signed(direction, run);
      const subject = this.load(from - back * count, from + count - back * count);
      let queryAt = point.query + signed(direction, run) - back;
      let subjectAt = from - back - this.offset;
      for (const end = run + count; run < end; run++) {
        if (query[queryAt] !== subject[subjectAt]) return run;
        queryAt += direction;
        subjectAt += direction;
      }
    }
    return most;
  }
}
