import { LOOPS_WASM } from "./loops_wasm.ts";

/** Where the input starts in the memory. What lies before is the reader's to use. */
export const INPUT_AT = 256 * 1024;
const PAGE_BYTES = 64 * 1024;

type Loop = (what: number, input: number, at: number, end: number) => number;

let module: WebAssembly.Module | undefined;

/** The loops of loops.wat, with a memory of their own. */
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

  /** The memory. `growInput` empties all views of it. */
  get buffer(): ArrayBufferLike {
    return this.#memory.buffer;
  }

  /** The storage for a `ByteWindow` that the loops are to see. */
  readonly growInput = (_old: Uint8Array, size: number): Uint8Array => {
    this.#memory.grow(Math.ceil((INPUT_AT + size - this.buffer.byteLength) / PAGE_BYTES));
    return new Uint8Array(this.buffer, INPUT_AT, size);
  };
}
