import { type ByteWindow, findByte } from "../../src/io/byte_window.ts";
import { decodeText, DOUBLE_QUOTE, encodeText, SPACE } from "../../src/model/util/ascii.ts";
import { copyBytes } from "../../src/model/util/slab.ts";
import { parseDigits, parseNumber, parseNumberBytes } from "../common/numbers.ts";
import { INPUT_AT, type Loops } from "../simd/loops.ts";

/** BLAST has about 50 columns. Cells beyond this many are ignored. */
const MAX_CELLS = 1024;

/** The cells of one table row, as offsets into the input. They are decoded only on demand. */
export class Cells {
  count = 0;
  #bytes: Uint8Array = new Uint8Array(0);
  #starts: Int32Array = new Int32Array(MAX_CELLS);
  #ends: Int32Array = new Int32Array(MAX_CELLS);

  /** The cells of a line of text. */
  static of(line: string, delimiter: string): Cells {
    const bytes = encodeText(`${line}    `);
    const cells = new Cells();
    cells.split(bytes, new DataView(bytes.buffer), 0, bytes.length - 4, delimiter.charCodeAt(0));
    return cells;
  }

  /**
   * Splits the line from `at` up to `end`, removing quotes and padding. `view` is a view of
   * `bytes`, which must extend at least three bytes past `end`.
   */
  split(bytes: Uint8Array, view: DataView, at: number, end: number, delimiter: number): void {
    this.#bytes = bytes;
    let count = 0;
    for (; at <= end && count < MAX_CELLS; count++) {
      while (at < end && bytes[at] === SPACE) at++;
      const closingQuote = bytes[at] === DOUBLE_QUOTE ? findClosingQuote(view, at, end) : end;
      const isQuoted = closingQuote < end;
      const next = findByte(view, delimiter, isQuoted ? closingQuote : at, end);
      let start = isQuoted ? at + 1 : at;
      let cellEnd = isQuoted ? closingQuote : next;
      while (cellEnd > start && bytes[cellEnd - 1] <= SPACE) cellEnd--;
      while (isQuoted && start < cellEnd && bytes[start] <= SPACE) start++;
      this.#starts[count] = start;
      this.#ends[count] = cellEnd;
      at = next + 1;
    }
    this.count = count;
  }

  /**
   * Prepares for `splitPlainLine`. Call it after each refill, which may move the memory of `loops`.
   */
  bind(window: ByteWindow, loops: Loops): void {
    this.#bytes = window.bytes;
    this.#starts = new Int32Array(loops.buffer, 0, MAX_CELLS);
    this.#ends = new Int32Array(loops.buffer, this.#starts.byteLength, MAX_CELLS);
  }

  /**
   * Splits the line at the start of the window with SIMD, in a quarter of the time of `split`.
   * Returns the end of the line, or -1 if it needs `split`: it has quotes or spaces, or is
   * incomplete.
   */
  splitPlainLine(window: ByteWindow, loops: Loops, delimiter: number): number {
    const last = (this.count = loops.split(delimiter, INPUT_AT, window.start, window.end)) - 1;
    if (last < 0) return -1;
    const lineEnd = this.#ends[last];
    this.#ends[last] = window.trimEnd(this.#starts[last], lineEnd);
    return lineEnd;
  }

  /** Drops the empty cells that a spreadsheet adds at the end, down to `count`. */
  trimTo(count: number): void {
    while (this.count > count && this.length(this.count - 1) === 0) this.count--;
  }

  dropFirst(): void {
    this.#starts.copyWithin(0, 1, this.count);
    this.#ends.copyWithin(0, 1, this.count--);
  }

  /**
   * Merges the cell at `index` with the `surplus` cells after it, for a title that held the
   * delimiter.
   */
  merge(index: number, surplus: number): void {
    this.#starts.copyWithin(index + 1, index + 1 + surplus, this.count);
    this.#ends.copyWithin(index, index + surplus, this.count);
    this.count -= surplus;
  }

  length(index: number): number {
    return this.#ends[index] - this.#starts[index];
  }

  text(index: number): string {
    return decodeText(this.#bytes, this.#starts[index], this.#ends[index]);
  }

  texts(): string[] {
    return Array.from({ length: this.count }, (_, index) => this.text(index));
  }

  copy(index: number): Uint8Array {
    return copyBytes(this.#bytes, this.#starts[index], this.#ends[index]);
  }

  equals(index: number, other: Uint8Array): boolean {
    if (other.length !== this.length(index)) return false;
    const bytes = this.#bytes;
    const start = this.#starts[index];
    for (let i = other.length - 1; i >= 0; i--) if (bytes[start + i] !== other[i]) return false;
    return true;
  }

  /**
   * The cell as an integer, or NaN. `5.0` and R's `1e+05` are accepted, but `5.000` may mean 5,000.
   */
  integer(index: number): number {
    const value = parseDigits(this.#bytes, this.#starts[index], this.#ends[index]);
    if (!Number.isNaN(value)) return value;
    const text = this.text(index);
    return Number(/^(\d+)[.,]00?$/.exec(text)?.[1] ?? /^\de\+0\d$/.exec(text)?.[0]);
  }

  /** NaN unless the cell is a number, with a decimal point or a decimal comma. */
  number(index: number): number {
    const value = parseNumberBytes(this.#bytes, this.#starts[index], this.#ends[index]);
    return Number.isNaN(value) ? parseNumber(this.text(index).replace(",", ".")) : value;
  }
}

/** The index of the quote that ends a CSV cell, in which `""` is an escaped quote. */
function findClosingQuote(view: DataView, opening: number, end: number): number {
  let at = findByte(view, DOUBLE_QUOTE, opening + 1, end);
  while (at + 1 < end && view.getUint8(at + 1) === DOUBLE_QUOTE) {
    at = findByte(view, DOUBLE_QUOTE, at + 2, end);
  }
  return at;
}
