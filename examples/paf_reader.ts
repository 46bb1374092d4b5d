/** A reader plugin for the PAF of `minimap2 -c`: `blast2bam --plugin paf_reader.ts hits.paf ...`. */

import type { HitsReader, QueryHits } from "../mod.ts";

function queryOf(line: string): QueryHits {
  const cells = line.split("\t");
  const [
    ,
    queryLength,
    queryFrom,
    queryEnd,
    ,
    ,
    subjectLength,
    subjectFrom,
    subjectEnd,
    matches,
    plainColumns,
  ] = cells.map(Number);
  // minimap2 leaves the columns with an N out of the length, and counts them in a tag.
  const length = plainColumns + Number(/\tnn:i:(\d+)/.exec(line)?.[1] ?? 0);
  if (Number.isNaN(length + matches)) throw new Error(`not a PAF line: ${line.slice(0, 60)}`);
  const pairedColumns = queryEnd - queryFrom + subjectEnd - subjectFrom - length;
  return {
    name: cells[0],
    length: queryLength,
    // Neighbouring lines of one name are put together for us.
    mayRunTogether: true,
    hsps: [{
      subject: { name: cells[5], length: subjectLength },
      queryStart: queryFrom + 1,
      queryEnd,
      subjectStart: subjectFrom + 1,
      subjectEnd,
      reverse: cells[4] === "-",
      // With counts in place of rows, blast2bam rebuilds the alignment from the bases.
      alignment: { length, mismatches: pairedColumns - matches },
      score: matches,
    }],
  };
}

export default {
  kind: "hits",
  name: "paf",
  description: "PAF, as minimap2 -c writes it",
  detect: (head) => /^\S+(\t\d+){3}\t[+-]\t/.test(head),
  async *read(input) {
    for await (const lines of input.lines()) yield lines.filter(Boolean).map(queryOf);
  },
} satisfies HitsReader;
