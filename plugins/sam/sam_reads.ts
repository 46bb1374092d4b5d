import { ByteWindow, findByte } from "../../src/io/byte_window.ts";
import { decodeText, SPACE, TAB } from "../../src/model/util/ascii.ts";
import { InputError } from "../../src/model/errors.ts";
import type { Read } from "../../src/model/read.ts";
import type { ByteInput, ReadsReaderOptions } from "../../src/model/reader.ts";
import { isPrimary } from "../../src/model/sam/sam_record.ts";
import { copyBytes } from "../../src/model/util/slab.ts";
import { parseDigits } from "../common/numbers.ts";
import { passOnHeaderLine, type PrimaryLine, ReadRestorer } from "./read_restorer.ts";

const [QNAME, FLAG, CIGAR, SEQ, QUAL] = [0, 1, 5, 9, 10];
const AT_SIGN = 0x40;
const LETTER_H = 0x48;
const MISSING = 0x2a;

/** Reads the reads of a SAM file: one for each primary record. */
export async function* readSam(
  input: ByteInput,
  options: ReadsReaderOptions,
): AsyncGenerator<Read[]> {
  const restorer = new ReadRestorer();
  let lineNumber = 0;
  let [hasSequences, hasMore] = [false, false];
  const window = new ByteWindow(input, () => `line ${lineNumber + 1}`);
  while (await window.refill()) {
    const reads: Read[] = [];
    for (let end; window.start < window.end && (end = window.lineEnd(window.start)) >= 0;) {
      const { bytes, start } = window;
      const textEnd = window.trimEnd(start, end);
      // The value of the last tag may end in a space.
      let lineEnd = textEnd;
      while (lineEnd < end && bytes[lineEnd] === SPACE) lineEnd++;
      window.start = end + 1;
      lineNumber++;
      if (textEnd === start) continue;
      const kind = bytes[start] === AT_SIGN ? decodeText(bytes, start, start + 3) : "";
      if (kind !== "") passOnHeaderLine(decodeText(bytes, start, lineEnd), options);
      hasSequences ||= kind === "@SQ";
      hasMore ||= kind !== "@SQ" && kind !== "@HD";
      const line = kind === "" && parseLine(window, start, textEnd, lineEnd, lineNumber);
      if (line) reads.push(restorer.readOf(line));
    }
    if (reads.length > 0) yield reads;
  }
  if (hasSequences && !hasMore) {
    throw new InputError("this is a sequence dictionary, not reads; check the order of the files");
  }
  restorer.finish(options);
}

/**
 * Parses an alignment line, or returns false if it is not primary. `end` excludes trailing white
 * space, whereas `endOfTags` includes spaces, which may belong to a string tag.
 */
function parseLine(
  window: ByteWindow,
  start: number,
  end: number,
  endOfTags: number,
  lineNumber: number,
): PrimaryLine | false {
  const { bytes } = window;
  /** The start of each field up to QUAL, and of the tags. */
  const starts = [start];
  for (let at = start; starts.length <= QUAL + 1 && at <= end;) {
    starts.push(at = findByte(window.view, TAB, at, end) + 1);
  }
  const valueOf = (field: number): Uint8Array | undefined => {
    const isMissing = bytes[starts[field]] === MISSING && starts[field + 1] === starts[field] + 2;
    return isMissing ? undefined : copyBytes(bytes, starts[field], starts[field + 1] - 1);
  };
  const flag = starts.length > QUAL + 1
    ? parseDigits(bytes, starts[FLAG], starts[FLAG + 1] - 1)
    : NaN;
  if (!Number.isNaN(flag)) {
    if (!isPrimary(flag)) return false;
    const bases = valueOf(SEQ) ?? new Uint8Array(0);
    const qualities = valueOf(QUAL);
    if ((qualities ?? bases).length === bases.length) {
      const name = decodeText(bytes, starts[QNAME], starts[FLAG] - 1);
      const isHardClipped = bytes.subarray(starts[CIGAR], starts[CIGAR + 1]).includes(LETTER_H);
      const text = starts[QUAL + 1] < end ? decodeText(bytes, starts[QUAL + 1], endOfTags) : "";
      const tags = /(^|\t)..:Z:[^\t]*$/.test(text) ? text : text.trimEnd();
      return { name, flag, isHardClipped, bases, qualities, tags };
    }
  }
  throw new InputError(
    `line ${lineNumber}: this is not a complete SAM record; the file may be truncated`,
  );
}
