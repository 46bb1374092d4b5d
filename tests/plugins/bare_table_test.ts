/** The plain hit table, without one or both of the files that would give its alignments. */

import { deepStrictEqual, match, strictEqual } from "node:assert/strict";
import { it } from "node:test";
import { Folder, needs, testdata } from "../support/programs.ts";
import { fasta, fastq, Random } from "../support/random.ts";
import { columns, convertText } from "../support/sam.ts";

const CHR = new Random(8).bases(900);
const READ = new Random(9).bases(120);
const TABLE = [
  "plain,chr,98,100,2,0,11,110,201,300,1e-9,99",
  "deleted,chr,95,104,1,1,1,100,504,401,1e-9,99",
  "inserted,chr,95,100,0,1,21,120,1,95,1e-9,99",
  "balanced,chr,95,102,0,2,1,100,601,700,1e-9,99",
].join("\n");
const FIELDS = "flag pos cigar XP NM MD";

it("alone, each row has a line with exact ends, and its net gap in the middle", async () => {
  const { header, lines, summary } = await convertText({ blast: TABLE });
  deepStrictEqual(columns(lines, FIELDS).map((line) => line.trim()), [
    "0 201 10H100M",
    "16 401 50M4D50M 1",
    "0 1 20H48M5I47M 1",
    "0 601 100M 1",
  ]);
  deepStrictEqual([header[1], new Set(columns(lines, "seq"))], [
    "@SQ\tSN:chr\tLN:700",
    new Set(["*"]),
  ]);
  match(
    summary.warnings.join(),
    /no NM or MD.*approximate.*give the reads, and the reference.*LN in the header is only the last/,
  );
});

it("with only reads it has SEQ, and with only a reference its lengths", async () => {
  const reads = [fastq(TABLE.match(/^\w+/gm).map((name) => [name, READ]))];
  const withReads = await convertText({ blast: TABLE, reads });
  strictEqual(columns(withReads.lines, "cigar seq NM")[0], `10S100M10S ${READ} `);
  match(withReads.summary.warnings.join(), /give the reference as FASTA/);
  const withReference = await convertText({ blast: TABLE, reference: fasta({ chr: CHR }) });
  strictEqual(withReference.header[1], "@SQ\tSN:chr\tLN:900");
  match(withReference.summary.warnings.join(), /give the reads, or search/);
});

it("btop has exact gaps, and with the reference all that the aligned strings give", async () => {
  const [btop, strings, reference] = ["btop.tsv", "blast.tsv", "ref.fa"].map((name) =>
    Deno.readTextFileSync(testdata(name))
  );
  const exact = async (blast, fields, options) =>
    columns(
      (await convertText({ blast, reference }, { excludeFlags: 4, ...options })).lines,
      fields,
    );
  deepStrictEqual(
    await exact(btop, "flag pos seq NM MD"),
    await exact(strings, "flag pos seq NM MD"),
  );
  const withoutClips = (lines) => lines.map((line) => line.replace(/\d+H/g, ""));
  deepStrictEqual(
    withoutClips(
      columns((await convertText({ blast: btop }, { excludeFlags: 4 })).lines, "pos cigar XP"),
    ),
    withoutClips(await exact(strings, "pos cigar XP", { shortCigar: true })),
  );
});

it("samtools indexes its BAM, and finds a line by its place", needs("samtools"), async () => {
  using folder = new Folder({ "t.csv": TABLE });
  const found = await folder.shell(
    "blast2bam --sort -o x.bam t.csv; samtools index x.bam; samtools view x.bam chr:504-600 | cut -f1",
  );
  strictEqual(found, "deleted\n");
});
