import type { ByteWindow } from "../../src/io/byte_window.ts";
import { decodeText, DOUBLE_QUOTE } from "../../src/model/ascii.ts";
import { MAX_NESTING } from "../../src/model/limits.ts";

const [OPEN_BRACE, CLOSE_BRACE, OPEN_BRACKET, CLOSE_BRACKET, BACKSLASH] = [..."{}[]\\"]
  .map((mark) => mark.charCodeAt(0));

/**
 * Cuts the reports, one a query, out of BLAST's JSON, so that no more than one is parsed at a time.
 * They are the objects directly inside the document's object, in an array or not.
 */
export class ReportSplitter {
  /** The closing marks that are due, outside of the report at hand. */
  readonly #due: number[] = [];

  get isInsideDocument(): boolean {
    return this.#due.length > 0;
  }

  /** The text of the next report, or nothing if the window holds no whole one. */
  next(window: ByteWindow): string | undefined {
    const { bytes, end } = window;
    const due = this.#due;
    let outerDepth = -1;
    for (let at = window.start; at < end; at++) {
      const byte = bytes[at];
      if (byte === DOUBLE_QUOTE) at = closingQuote(window, at);
      else if (byte === OPEN_BRACE || byte === OPEN_BRACKET) {
        if (outerDepth < 0 && byte === OPEN_BRACE && due.length > 0) outerDepth = due.length;
        if (due.push(byte === OPEN_BRACE ? CLOSE_BRACE : CLOSE_BRACKET) > MAX_NESTING) {
          throw new SyntaxError(`it is nested past the limit of ${MAX_NESTING} levels`);
        }
      } else if (byte === CLOSE_BRACE || byte === CLOSE_BRACKET) {
        if (due.pop() !== byte) throw new SyntaxError("it is badly nested");
        if (due.length === outerDepth) {
          return decodeText(bytes, window.start, window.start = at + 1);
        }
      }
      if (outerDepth < 0 && at < end) window.start = at + 1;
    }
    if (outerDepth >= 0) due.length = outerDepth;
  }
}

function closingQuote(window: ByteWindow, opening: number): number {
  for (let at = opening;;) {
    at = window.find(DOUBLE_QUOTE, at + 1);
    let backslashes = 0;
    while (window.bytes[at - 1 - backslashes] === BACKSLASH) backslashes++;
    if (at === window.end || backslashes % 2 === 0) return at;
  }
}
