import { ByteWindow } from "../../src/io/byte_window.ts";
import { decodeText, GREATER_THAN } from "../../src/model/util/ascii.ts";
import { InputError, quote } from "../../src/model/errors.ts";
import type { ReferenceReader } from "../../src/model/reader.ts";
import { measureSequences } from "../fasta/measure_sequences.ts";
import { Annotation } from "./annotation.ts";

export const gff3Reader: ReferenceReader = {
  kind: "reference",
  name: "gff3",
  description: "GFF3 with its ##FASTA section: names, lengths, bases and features",
  detect: (head) => /^\s*##gff-version\s/.test(head),

  async *read(input, options) {
    const annotation = new Annotation(options.keepsFeatures ?? false);
    const window = new ByteWindow(input, () => `line ${annotation.lineNumber + 1}`);
    await readUpToFasta(window, annotation);
    for await (const sequences of measureSequences(window, options, annotation.lineNumber + 1)) {
      yield sequences.map((sequence) => annotation.annotate(sequence));
    }
    const [missing] = annotation.namesLeft();
    if (missing !== undefined) {
      throw new InputError(`the bases of ${quote(missing)} are missing; the file is truncated`);
    }
  },
};

/** Passes the annotation lines to `annotation`, and leaves the window at the first FASTA header. */
async function readUpToFasta(window: ByteWindow, annotation: Annotation): Promise<void> {
  while (await window.refill()) {
    for (let end; window.start < window.end && (end = window.lineEnd(window.start)) >= 0;) {
      if (window.bytes[window.start] === GREATER_THAN) return;
      annotation.addLine(decodeText(window.bytes, window.start, end).trim());
      window.start = end + 1;
    }
  }
  throw new InputError(
    "this GFF3 file has no ##FASTA section, or is truncated; add the sequence, as in " +
      "(cat genes.gff; echo '##FASTA'; cat genome.fa) > both.gff",
  );
}
