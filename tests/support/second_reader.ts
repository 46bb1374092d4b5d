import { deepStrictEqual } from "node:assert/strict";
import { BamFile } from "@gmod/bam";
import { parseSam } from "./sam.ts";

/** Checks that @gmod/bam finds, through the index, the placed lines of the sorted SAM. */
export async function assertSecondReaderAgrees(bamPath, sortedSam) {
  const { header, lines } = parseSam(sortedSam);
  const bam = new BamFile({ bamPath });
  await bam.getHeader();
  const found = [];
  for (const [, name, length] of header.join("\n").matchAll(/SN:(\S+)\tLN:(\d+)/g)) {
    for (const record of await bam.getRecordsForRange(name, 0, Number(length))) {
      const { NM, MD } = record.tags;
      found.push(
        [
          record.name,
          record.flags,
          name,
          record.start + 1,
          record.CIGAR || "*",
          record.template_length,
          record.seq || "*",
          NM,
          MD,
        ].join(),
      );
    }
  }
  const expected = lines.filter(({ rname }) => rname !== "*")
    .map((l) =>
      [l.name, l.flag, l.rname, l.pos, l.cigar, l.tlen, l.seq, l.tags.NM, l.tags.MD].join()
    );
  deepStrictEqual(found.sort(), expected.sort());
}
