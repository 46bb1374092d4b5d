import type { ReferenceReader } from "../../src/model/reader.ts";
import { readSequenceLines } from "../common/sequence_lines.ts";

export const dictReader: ReferenceReader = {
  kind: "reference",
  name: "dict",
  description: "The .dict of Picard or samtools dict: names and lengths",
  detect: (head) => /^\s*@(HD|SQ)\t/.test(head),
  read: (input) =>
    readSequenceLines(input, (line) => {
      if (/^@(HD|RG|PG|CO)/.test(line)) return;
      return { name: /\tSN:(\S+)/.exec(line)?.[1], length: /\tLN:(\S+)/.exec(line)?.[1] };
    }),
};
