/** The line-by-line parsing that the FASTA and FASTQ readers share. */

import { ByteWindow } from "../../src/io/byte_window.ts";
import { decodeText, SPACE } from "../../src/model/util/ascii.ts";
import { InputError } from "../../src/model/errors.ts";
import { BATCH_SIZE } from "../../src/model/limits.ts";
import type { Read } from "../../src/model/read.ts";
import type { ByteInput } from "../../src/model/reader.ts";
import { allocateBytes, copyBytes } from "../../src/model/util/slab.ts";

/** Results of `nextLine`: the input has ended, or the line is not yet completely in the window. */
export const END_OF_INPUT = -1;
export const INCOMPLETE = -2;

/** A cursor over the lines of a FASTA or FASTQ record. It skips blank lines. */
export class RecordLines {
  /** The current line, without white space at either end. */
  start = 0;
  end = 0;
  lineNumber = 0;
  /** Where the line after it starts. */
  next = 0;
  readonly window: ByteWindow;
  readonly #bounds: number[] = [];
  #boundCount = 0;
  /** Bytes in the lines that `collect` was called on. */
  collected = 0;

  constructor(window: ByteWindow) {
    this.window = window;
  }

  /** Moves to the next line that is not blank and returns its first byte. */
  nextLine(): number {
    const { window } = this;
    do {
      if (this.next >= window.end) return window.isLast ? END_OF_INPUT : INCOMPLETE;
      const lineEnd = window.lineEnd(this.next);
      if (lineEnd < 0) return INCOMPLETE;
      this.start = this.next;
      this.end = window.trimEnd(this.start, lineEnd);
      this.next = lineEnd + 1;
      this.lineNumber++;
    } while (this.start === this.end);
    while (window.bytes[this.start] <= SPACE) this.start++;
    return window.bytes[this.start];
  }

  /** The text after the first word of the current line, which must be a header. */
  comment(): string {
    return decodeText(this.window.bytes, this.start + 1, this.end).replace(/^\s*\S*\s*/, "");
  }

  /** Steps back, so that `nextLine` returns the current line again. */
  stepBack(): void {
    this.next = this.start;
    this.lineNumber--;
  }

  /** Adds the current line to the wrapped sequence or quality string that is being collected. */
  collect(): void {
    this.#bounds[this.#boundCount++] = this.start;
    this.#bounds[this.#boundCount++] = this.end;
    this.collected += this.end - this.start;
  }

  /** Returns the collected lines joined together, and starts a new collection. */
  takeCollected(): Uint8Array {
    const { bytes } = this.window;
    const bounds = this.#bounds;
    const boundCount = this.#boundCount;
    const length = this.collected;
    this.#boundCount = this.collected = 0;
    if (boundCount === 2) return copyBytes(bytes, bounds[0], bounds[1]);
    const joined = allocateBytes(length);
    for (let i = 0, at = 0; i < boundCount; at += bounds[i + 1] - bounds[i], i += 2) {
      joined.set(bytes.subarray(bounds[i], bounds[i + 1]), at);
    }
    return joined;
  }

  /** Goes back to the start of the window, which follows line `lineNumber`. */
  rewind(lineNumber: number): void {
    this.next = this.window.start;
    this.lineNumber = lineNumber;
    this.#boundCount = this.collected = 0;
  }

  error(problem: string): InputError {
    return new InputError(`line ${this.lineNumber}: ${problem}`);
  }
}

/**
 * Reads records in batches. `parseRecord` returns nothing if the window ends within a record, which
 * is then parsed again from its start once more input has been read.
 */
export async function* readRecords(
  input: ByteInput,
  parseRecord: (lines: RecordLines) => Read | undefined,
): AsyncGenerator<Read[]> {
  let linesDone = 0;
  const window = new ByteWindow(input, () => `the read at line ${linesDone + 1}`);
  const lines = new RecordLines(window);
  while (await window.refill()) {
    let reads: Read[] = [];
    lines.rewind(linesDone);
    for (let read; (read = parseRecord(lines)) !== undefined;) {
      reads.push(read);
      window.start = Math.min(lines.next, window.end);
      linesDone = lines.lineNumber;
      if (reads.length < BATCH_SIZE) continue;
      yield reads;
      reads = [];
    }
    if (reads.length > 0) yield reads;
  }
}
