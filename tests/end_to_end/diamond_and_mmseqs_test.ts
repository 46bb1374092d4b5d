import { deepStrictEqual, ok, strictEqual } from "node:assert/strict";
import { after, before, describe, it } from "node:test";
import { Folder, needs } from "../support/programs.ts";
import { fasta, reverseComplement } from "../support/random.ts";
import { assertReplays, parseSam } from "../support/sam.ts";
import {
  basesOf,
  CDS,
  FILES,
  PLACES,
  placesInSam,
  placesInTable,
  SEARCHES,
} from "../support/translated.ts";

describe("DIAMOND", needs("diamond"), () => {
  let folder;
  before(async () => {
    folder = new Folder(FILES);
    await folder.shell("diamond makedb --quiet --in genes.faa -d db");
  });
  after(() => folder[Symbol.dispose]());
  const STANDARD =
    "qseqid sseqid pident length mismatch gapopen qstart qend sstart send evalue bitscore";

  for (const program of ["blastx", "blastp"]) {
    it(`${program} converts from its tables, XML and text`, async () => {
      const [, query, reference, subject] = SEARCHES[program];
      const search = `diamond ${program} --quiet -p 1 -d db -q ${query}`;
      const expected = placesInTable(
        await folder.shell(`${search} -f 6 ${PLACES}`),
        query,
        subject,
      );
      strictEqual(expected.length, 2);
      const named = (more) => [`-f 6 ${STANDARD} ${more}`, `--columns 'std ${more}'`];
      for (
        const [format, options = ""] of [
          ["", program === "blastp" ? "--program blastp" : ""],
          ["--header verbose"],
          ["-f 5"],
          ["-f 0"],
          [`-f 6 ${STANDARD} btop`],
          named("qseq sseq"),
          named("qstrand qseq_gapped sseq_gapped full_qseq"),
        ]
      ) {
        await folder.shell(`${search} ${format} >out`);
        deepStrictEqual(
          placesInSam(await folder.shell(`blast2bam ${options} out`)),
          expected,
          format,
        );
        const sam = await folder.shell(`blast2bam -F 4 ${options} out genes.fa ${basesOf(query)}`);
        deepStrictEqual(placesInSam(sam), expected, format);
        for (const line of parseSam(sam).lines) assertReplays(line, reference);
      }
    });
  }

  it("has frameshifts become gaps of one base, on both strands and in every format", async () => {
    const { g1 } = CDS;
    const lost = g1.slice(0, 201) + g1.slice(202);
    const gained = `${g1.slice(0, 201)}A${g1.slice(201)}`;
    const both = gained.slice(0, 300) + gained.slice(301);
    const minus = reverseComplement(lost);
    folder.write("shifted.fa", fasta({ lost, minus, gained, both }));
    for (const format of ["", "-f 5", "-f 0", `-f 6 ${STANDARD} btop`]) {
      const { primary } = parseSam(
        await folder.shell(
          `diamond blastx --quiet --masking 0 -F 15 -k 1 -d db -q shifted.fa ${format} |
          blast2bam - genes.fa shifted.fa`,
        ),
      );
      deepStrictEqual(
        primary.map(({ flag, cigar }) => `${flag} ${cigar.match(/\d+[ID]/g)}`),
        ["0 1D", "16 1D", "0 1I", "0 1I,1D"],
        format,
      );
      for (const line of primary) assertReplays(line, CDS);
    }
  });
});

describe("MMseqs2's translated tables", needs("mmseqs"), () => {
  const COLUMNS = "query,target,qstart,qend,tstart,tend,evalue,bits,qaln,taln";
  for (const [program, [, query, reference, subject]] of Object.entries(SEARCHES)) {
    it(`convert, for a search like ${program}`, async () => {
      using folder = new Folder(FILES);
      const search = `mmseqs easy-search ${query} ${subject} out tmp -v 0 -k 5 --threads 1 ${
        program === "tblastx" ? "--search-type 2" : ""
      }`;
      const hint = ["blastp", "tblastx"].includes(program) ? `--program ${program}` : "";
      for (
        const [format, options, cells] of [["", hint, "1,2,7-10"], [
          `--format-output ${COLUMNS}`,
          `--columns ${COLUMNS}`,
          "1-6",
        ]]
      ) {
        const expected = placesInTable(
          await folder.shell(`${search} ${format} >&2; cut -f${cells} out`),
          query,
          subject,
        );
        ok(expected.length >= 2);
        const sam = await folder.shell(
          `blast2bam -F 4 -W 1 --unordered --secondary-seq ${options} out ${basesOf(subject)} ${
            basesOf(query)
          }`,
        );
        deepStrictEqual(placesInSam(sam), expected, format);
        for (const line of parseSam(sam).lines) assertReplays(line, reference);
      }
    });
  }
});
