import { quote } from "../../src/model/errors.ts";
import type { Read } from "../../src/model/read.ts";
import type { ReadsReader, ReadsReaderOptions } from "../../src/model/reader.ts";
import { firstWordOfBytes } from "../common/names.ts";
import { END_OF_INPUT, INCOMPLETE, readRecords, type RecordLines } from "../common/read_records.ts";

const AT_SIGN = 0x40;
const PLUS = 0x2b;

export const fastqReader: ReadsReader = {
  kind: "reads",
  name: "fastq",
  description: "FASTQ, with or without wrapped lines",
  detect: (head) => /^\s*(@|$)/.test(head),
  read: (input, options) => readRecords(input, (lines) => parseRecord(lines, options)),
};

/** Parses one FASTQ record, or returns nothing if the window ends before the record does. */
function parseRecord(lines: RecordLines, { keepsComments }: ReadsReaderOptions): Read | undefined {
  let first = lines.nextLine();
  if (first < 0) return;
  if (first !== AT_SIGN) {
    throw lines.error("expected a FASTQ header, which starts with @; the file may be damaged");
  }
  const name = firstWordOfBytes(lines.window.bytes, lines.start + 1, lines.end);
  const comment = keepsComments ? lines.comment() : undefined;

  while ((first = lines.nextLine()) !== PLUS) {
    if (first === INCOMPLETE) return;
    if (first === END_OF_INPUT) throw truncated(lines, name);
    if (first === AT_SIGN) throw lines.error(`read ${quote(name)} has no + line and no qualities`);
    lines.collect();
  }
  const bases = lines.takeCollected();

  // A quality line may start with @ or +, so only the number of qualities shows where they end.
  while (lines.collected < bases.length) {
    first = lines.nextLine();
    if (first === INCOMPLETE) return;
    if (first === END_OF_INPUT) throw truncated(lines, name);
    lines.collect();
  }
  if (lines.collected > bases.length) {
    throw lines.error(
      `read ${quote(name)} has different numbers of qualities and bases (${bases.length} bases)`,
    );
  }
  return { name, bases, qualities: lines.takeCollected(), comment };
}

function truncated(lines: RecordLines, name: string): Error {
  return lines.error(`the file is truncated: it ends inside read ${quote(name)}; copy it again`);
}
