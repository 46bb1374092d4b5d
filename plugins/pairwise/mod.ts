import type { HitsReader } from "../../src/model/reader.ts";
import { PairwiseParser, PROGRAM_LINE } from "./pairwise_parser.ts";

export const pairwiseReader: HitsReader = {
  kind: "hits",
  name: "pairwise",
  description: "BLAST's default pairwise text (-outfmt 0), also of the web page, WU-BLAST and BLAT",
  detect: (head) =>
    PROGRAM_LINE.test(head.trimStart()) || /^\s*Query= /.test(head) ||
    /^\s*RID:[^]*^Query #1:/m.test(head),

  async *read(input) {
    const parser = new PairwiseParser();
    for await (const lines of input.lines()) {
      for (const line of lines) parser.addLine(line);
      yield parser.take();
    }
    parser.finish();
    yield parser.take();
  },
};
