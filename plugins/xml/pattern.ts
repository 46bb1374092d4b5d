import { type ByteWindow, findByte } from "../../src/io/byte_window.ts";
import { LESS_THAN } from "../../src/model/ascii.ts";
import type { Stretch } from "./stretch.ts";

/** More markup than this in one stretch is not what BLAST repeats. */
const MAX_MARKUP_BYTES = 4096;

/**
 * The markup of a stretch that was parsed before, with holes where its values stood. BLAST repeats
 * a few stretches byte for byte, and comparing one eight bytes at a time checks every tag in it at
 * a fraction of the cost of parsing it.
 */
export class Pattern {
  readonly #markupLengths: Int32Array;
  /** The markup read as doubles, the widest values that compare fast. ASCII never makes a NaN. */
  readonly #words: Float64Array;
  readonly #holeFields: Int32Array;

  private constructor(markupLengths: number[], words: number[], holeFields: number[]) {
    this.#markupLengths = Int32Array.from(markupLengths);
    this.#words = Float64Array.from(words);
    this.#holeFields = Int32Array.from(holeFields);
  }

  /** The pattern of the stretch at the start of the window, if it is worth keeping. */
  static of({ view, start }: ByteWindow, { leaves, end }: Stretch): Pattern | undefined {
    const starts = [start, ...leaves.map((leaf) => leaf.end)];
    const lengths = starts.map((from, i) => (leaves[i]?.start ?? end) - from);
    const total = lengths.reduce((sum, length) => sum + length);
    if (total > MAX_MARKUP_BYTES || lengths.some((length) => length < 4)) return;
    const words: number[] = [];
    starts.forEach((from, i) => {
      const to = from + lengths[i];
      if (lengths[i] < 8) return words.push(view.getInt32(from, true), view.getInt32(to - 4, true));
      for (let at = from; at < to - 8; at += 8) words.push(view.getFloat64(at, true));
      words.push(view.getFloat64(to - 8, true));
    });
    return new Pattern(lengths, words, leaves.map((leaf) => leaf.field));
  }

  /** Where a match at `at` ends, or -1. The places of its values go to `spans`. */
  match(view: DataView, at: number, end: number, spans: Int32Array): number {
    const lengths = this.#markupLengths;
    const words = this.#words;
    const fields = this.#holeFields;
    for (let piece = 0, word = 0;; piece++) {
      const to = at + lengths[piece];
      if (to > end) return -1;
      if (to - at < 8) {
        if (view.getInt32(at, true) !== words[word++]) return -1;
        if (view.getInt32(to - 4, true) !== words[word++]) return -1;
      } else {
        for (; at < to - 8; at += 8) if (view.getFloat64(at, true) !== words[word++]) return -1;
        if (view.getFloat64(to - 8, true) !== words[word++]) return -1;
      }
      if (piece === fields.length) return to;
      at = findByte(view, LESS_THAN, to, end);
      spans[2 * fields[piece]] = to;
      spans[2 * fields[piece] + 1] = at;
    }
  }
}
