import { ByteWindow } from "../../src/io/byte_window.ts";
import { GREATER_THAN } from "../../src/model/util/ascii.ts";
import type { Read } from "../../src/model/read.ts";
import type { ReadsReader, ReadsReaderOptions, ReferenceReader } from "../../src/model/reader.ts";
import { firstWordOfBytes } from "../common/names.ts";
import { END_OF_INPUT, INCOMPLETE, readRecords, type RecordLines } from "../common/read_records.ts";
import { measureSequences } from "./measure_sequences.ts";

/** Bytes that only format a sequence. C2 A0 is a no-break space in UTF-8. */
const IS_LAYOUT = new Uint8Array(256).map((_, byte) =>
  +/[ \t\d\xc2\xa0-]/.test(String.fromCharCode(byte))
);

const detect = (head: string): boolean => /^\s*>/.test(head);

export const fastaReadsReader: ReadsReader = {
  kind: "reads",
  name: "fasta",
  description: "FASTA",
  detect,
  read: (input, options) => readRecords(input, (lines) => parseRecord(lines, options)),
};

export const fastaReferenceReader: ReferenceReader = {
  kind: "reference",
  name: "fasta",
  description: "FASTA: names, lengths and bases",
  detect,
  read: (input, options) => measureSequences(new ByteWindow(input, () => "a header"), options),
};

/** Parses one FASTA record, or returns nothing if the window ends before the record does. */
function parseRecord(lines: RecordLines, { keepsComments }: ReadsReaderOptions): Read | undefined {
  let first = lines.nextLine();
  if (first < 0) return;
  const name = firstWordOfBytes(lines.window.bytes, lines.start + 1, lines.end);
  const comment = keepsComments ? lines.comment() : undefined;
  while ((first = lines.nextLine()) !== END_OF_INPUT) {
    if (first === INCOMPLETE) return;
    if (first === GREATER_THAN) {
      lines.stepBack();
      break;
    }
    lines.collect();
  }
  return { name, bases: withoutLayout(lines.takeCollected()), qualities: undefined, comment };
}

/** Removes, in place, the characters that BLAST ignores too: spaces, digits and alignment gaps. */
function withoutLayout(letters: Uint8Array): Uint8Array {
  let length = 0;
  for (let i = 0; i < letters.length; i++) {
    if (IS_LAYOUT[letters[i]] === 0) letters[length++] = letters[i];
  }
  return length === letters.length ? letters : letters.subarray(0, length);
}
