import { ByteWindow } from "../../src/io/byte_window.ts";
import type { ReferenceReader } from "../../src/model/reader.ts";
import type { ReferenceSequence } from "../../src/model/reference.ts";
import { GenbankParser } from "./genbank_parser.ts";

export const genbankReader: ReferenceReader = {
  kind: "reference",
  name: "genbank",
  description: "GenBank: names, lengths and bases",
  // The files of a release start with a banner.
  detect: (head) => /^(\s*|.*Genetic Sequence Data Bank[^]*\n)LOCUS\s/.test(head),

  async *read(input, { onBases }) {
    const parser = new GenbankParser(onBases);
    const window = new ByteWindow(input, () => `line ${parser.lineNumber + 1}`);
    while (await window.refill()) {
      const sequences: ReferenceSequence[] = [];
      for (let end; window.start < window.end && (end = window.lineEnd(window.start)) >= 0;) {
        const sequence = parser.addLine(window, window.trimEnd(window.start, end));
        if (sequence) sequences.push(sequence);
        window.start = end + 1;
      }
      if (sequences.length > 0) yield sequences;
    }
    parser.finish();
  },
};
