import type { ReferenceReader } from "../../src/model/reader.ts";
import { readSequenceLines } from "../common/sequence_lines.ts";

export const faiReader: ReferenceReader = {
  kind: "reference",
  name: "fai",
  description: "The .fai of samtools faidx: names and lengths",
  detect: (head) => /^\s*\S+(\t\d+){1,5}[ \t]*(\r|\n|$)/.test(head),
  read: (input) =>
    readSequenceLines(input, (line) => {
      const [name, length] = line.split("\t", 2);
      return { name, length };
    }),
};
