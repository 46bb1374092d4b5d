import { LOOPS_WASM } from "./loops_wasm.ts";

/** The address of the input in the WebAssembly memory. The reader may use the memory below it. */
export const INPUT_AT = 256 * 1024;
const PAGE_BYTES = 64 * 1024;

type Loop = (what: number, input: number, at: number, end: number) => number;

let module: WebAssembly.Module | undefined;

/**
 * An instance of the SIMD loops in loops.wat, with its own memory: `match` compares XML with a
 * known pattern, and `split` splits a table row into cells.
 */
export class Loops {
  readonly match: Loop;
  readonly split: Loop;
  readonly #memory: WebAssembly.Memory;

  constructor() {
    module ??= new WebAssembly.Module(Uint8Array.fromBase64(LOOPS_WASM));
    const { exports } = new WebAssembly.Instance(module);
    this.#memory = exports.memory as WebAssembly.Memory;
    this.match = exports.match as Loop;
    this.split = exports.split as Loop;
  }

  /** The instance's memory. `growInput` detaches all existing views of it. */
  get buffer(): ArrayBufferLike {
    return this.#memory.buffer;
  }

  /** A `Grow` function that places a `ByteWindow` in this memory, where the loops can read it. */
  readonly growInput = (_old: Uint8Array, size: number): Uint8Array => {
    this.#memory.grow(Math.ceil((INPUT_AT + size - this.buffer.byteLength) / PAGE_BYTES));
    return new Uint8Array(this.buffer, INPUT_AT, size);
  };
}
