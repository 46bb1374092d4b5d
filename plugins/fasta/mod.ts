import { GREATER_THAN } from "../../src/model/ascii.ts";
import type { Read } from "../../src/model/read.ts";
import type { ReadsReader, ReferenceReader } from "../../src/model/reader.ts";
import { firstWordOfBytes } from "../common/names.ts";
import { CUT_OFF, END_OF_INPUT, readRecords, type RecordLines } from "../common/read_records.ts";
import { measureSequences } from "./measure_sequences.ts";

const detect = (head: string): boolean => /^\s*>/.test(head);

export const fastaReadsReader: ReadsReader = {
  kind: "reads",
  name: "fasta",
  description: "FASTA",
  detect,
  read: (input) => readRecords(input, parseRecord),
};

export const fastaReferenceReader: ReferenceReader = {
  kind: "reference",
  name: "fasta",
  description: "FASTA: names, lengths and bases",
  detect,
  read: measureSequences,
};

function parseRecord(lines: RecordLines): Read | undefined {
  let first = lines.nextLine();
  if (first < 0) return;
  const name = firstWordOfBytes(lines.window.bytes, lines.start + 1, lines.end);
  while ((first = lines.nextLine()) !== END_OF_INPUT) {
    if (first === CUT_OFF) return;
    if (first === GREATER_THAN) {
      lines.stepBack();
      break;
    }
    lines.collect();
  }
  return { name, bases: lines.takeCollected(), qualities: undefined };
}
