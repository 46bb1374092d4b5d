import type { ByteWindow } from "../../src/io/byte_window.ts";
import { decodeText, DOUBLE_QUOTE } from "../../src/model/util/ascii.ts";
import { MAX_NESTING } from "../../src/model/limits.ts";

const [OPEN_BRACE, CLOSE_BRACE, OPEN_BRACKET, CLOSE_BRACKET, BACKSLASH] = [..."{}[]\\"]
  .map((mark) => mark.charCodeAt(0));

/**
 * Splits BLAST JSON into its reports, one per query, so that only one is parsed at a time. The
 * reports are the outermost objects within the top-level object, whether or not they are in an
 * array.
 */
export class ReportSplitter {
  /** A stack of the closing brackets that are still expected. */
  readonly #expectedClosers: number[] = [];

  get isInsideDocument(): boolean {
    return this.#expectedClosers.length > 0;
  }

  /** The text of the next report, or nothing if the window does not hold a complete one. */
  next(window: ByteWindow): string | undefined {
    const { bytes, end } = window;
    const closers = this.#expectedClosers;
    let outerDepth = -1;
    for (let at = window.start; at < end; at++) {
      const byte = bytes[at];
      if (byte === DOUBLE_QUOTE) at = closingQuote(window, at);
      else if (byte === OPEN_BRACE || byte === OPEN_BRACKET) {
        if (outerDepth < 0 && byte === OPEN_BRACE && closers.length > 0) {
          outerDepth = closers.length;
        }
        if (closers.push(byte === OPEN_BRACE ? CLOSE_BRACE : CLOSE_BRACKET) > MAX_NESTING) {
          throw new SyntaxError(`it is nested past the limit of ${MAX_NESTING} levels`);
        }
      } else if (byte === CLOSE_BRACE || byte === CLOSE_BRACKET) {
        if (closers.pop() !== byte) throw new SyntaxError("it is badly nested");
        if (closers.length === outerDepth) {
          return decodeText(bytes, window.start, window.start = at + 1);
        }
      }
      if (outerDepth < 0 && at < end) window.start = at + 1;
    }
    if (outerDepth >= 0) closers.length = outerDepth;
  }
}

/** The index of the quote that ends a JSON string, skipping escaped quotes, or the window's end. */
function closingQuote(window: ByteWindow, opening: number): number {
  for (let at = opening;;) {
    at = window.find(DOUBLE_QUOTE, at + 1);
    let backslashes = 0;
    while (window.bytes[at - 1 - backslashes] === BACKSLASH) backslashes++;
    if (at === window.end || backslashes % 2 === 0) return at;
  }
}
