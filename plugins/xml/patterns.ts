import { MATCH_WASM } from "./match_wasm.ts";
import type { ByteWindow } from "../../src/io/byte_window.ts";
import type { Stretch } from "./stretch.ts";
import { FIELD_ELEMENTS } from "./vocabulary.ts";

/** A cell, as match.wat reads it. */
const CELL_BYTES = 144;
const MARKUP_BYTES = 64;
const LENGTH_AT = 128;
const THEN_AT = 132;
const MORE_MARKUP = -1;
const NOTHING = -2;

/** The memory holds the spans of the fields, then the cells, then the input. */
const CELLS_AT = 256;
const INPUT_AT = 256 * 1024;
const PAGE_BYTES = 64 * 1024;
/** A stretch with more markup than this is not one that BLAST repeats. */
const MAX_CELLS = 64;

type Match = (cell: number, input: number, at: number, end: number) => number;

/**
 * Patterns: the markup of stretches that were parsed before, with holes where their values stood.
 * BLAST repeats a few stretches byte for byte, and comparing one checks every tag in it at a
 * fraction of the cost of parsing it.
 */
export class Patterns {
  /** The start and the end of each field's text in the last match. Replaced by `growInput`. */
  spans: Int32Array = new Int32Array(0);
  readonly #memory: WebAssembly.Memory;
  readonly #match: Match;
  #free = CELLS_AT;

  constructor() {
    const module = new WebAssembly.Module(Uint8Array.fromBase64(MATCH_WASM));
    const { exports } = new WebAssembly.Instance(module);
    this.#memory = exports.memory as WebAssembly.Memory;
    this.#match = exports.match as Match;
  }

  /** The storage of the window that is matched against: `match` can see no other memory. */
  readonly growInput = (_old: Uint8Array, size: number): Uint8Array => {
    const memory = this.#memory;
    memory.grow(Math.ceil((INPUT_AT + size - memory.buffer.byteLength) / PAGE_BYTES));
    this.spans = new Int32Array(memory.buffer, 0, 2 * FIELD_ELEMENTS.length);
    return new Uint8Array(memory.buffer, INPUT_AT, size);
  };

  /** Whether another pattern might not fit. */
  get isFull(): boolean {
    return this.#free + MAX_CELLS * CELL_BYTES > INPUT_AT;
  }

  clear(): void {
    this.#free = CELLS_AT;
  }

  /** Makes a pattern of the stretch at the start of the window, if it is worth keeping. */
  add({ bytes, start }: ByteWindow, { leaves, end }: Stretch): number | undefined {
    const memory = new Uint8Array(this.#memory.buffer);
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

  /** Where a match at `at` in the window ends, or -1. */
  match(pattern: number, at: number, end: number): number {
    return this.#match(pattern, INPUT_AT, at, end);
  }
}
