import type { ByteWindow } from "../../src/io/byte_window.ts";
import { INPUT_AT, type Loops } from "../simd/loops.ts";
import type { Stretch } from "./stretch.ts";
import { FIELD_ELEMENTS } from "./vocabulary.ts";

/** The layout of a pattern cell, which holds up to 64 bytes of markup. See loops.wat. */
const CELL_BYTES = 144;
const MARKUP_BYTES = 64;
const LENGTH_AT = 128;
const THEN_AT = 132;
const MORE_MARKUP = -1;
const NOTHING = -2;

/** The WebAssembly memory holds the spans of the fields, then the pattern cells, then the input. */
const CELLS_AT = 256;
/** A stretch with more markup than this is not one that BLAST repeats, and gets no pattern. */
const MAX_CELLS = 64;

/**
 * A cache of XML patterns. A pattern is the markup of a stretch (see stretch.ts) that was parsed
 * earlier, with holes where its values were. BLAST repeats a few stretches byte for byte, and
 * comparing the input with a pattern checks every tag at a fraction of the cost of parsing it.
 */
export class Patterns {
  readonly #loops: Loops;
  #free = CELLS_AT;

  constructor(loops: Loops) {
    this.#loops = loops;
  }

  /** The start and the end of each field's text in the last match. Valid until the window grows. */
  get spans(): Int32Array {
    return new Int32Array(this.#loops.buffer, 0, 2 * FIELD_ELEMENTS.length);
  }

  /** Whether another pattern might not fit. */
  get isFull(): boolean {
    return this.#free + MAX_CELLS * CELL_BYTES > INPUT_AT;
  }

  clear(): void {
    this.#free = CELLS_AT;
  }

  /**
   * Compiles the stretch at the start of the window into a pattern, and returns its address.
   * Returns nothing if the stretch is too long.
   */
  add({ bytes, start }: ByteWindow, { leaves, end }: Stretch): number | undefined {
    const memory = new Uint8Array(this.#loops.buffer);
    const view = new DataView(memory.buffer);
    const pattern = this.#free;
    let cell = pattern;
    for (let piece = 0; piece <= leaves.length; piece++) {
      const to = leaves[piece]?.start ?? end;
      const after = piece < leaves.length ? 8 * leaves[piece].field : NOTHING;
      for (let at = leaves[piece - 1]?.end ?? start; at < to; at += MARKUP_BYTES) {
        if (cell === pattern + MAX_CELLS * CELL_BYTES) return;
        const length = Math.min(MARKUP_BYTES, to - at);
        memory.fill(0, cell, cell + CELL_BYTES).set(bytes.subarray(at, at + length), cell);
        memory.fill(0xff, cell + MARKUP_BYTES, cell + MARKUP_BYTES + length);
        view.setInt32(cell + LENGTH_AT, length, true);
        view.setInt32(cell + THEN_AT, at + length < to ? MORE_MARKUP : after, true);
        cell += CELL_BYTES;
      }
    }
    this.#free = cell;
    return pattern;
  }

  /**
   * Matches a pattern at `at` in the window, filling `spans`. Returns the end of the match, or -1.
   */
  match(pattern: number, at: number, end: number): number {
    return this.#loops.match(pattern, INPUT_AT, at, end);
  }
}
