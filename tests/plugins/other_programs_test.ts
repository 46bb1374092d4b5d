/** Results in BLAST's formats as other programs and the web service write them. */

import { deepStrictEqual, ok, rejects } from "node:assert/strict";
import { describe, it } from "node:test";
import { Folder, needs, ROOT } from "../support/programs.ts";
import { fasta, Random, reverseComplement } from "../support/random.ts";
import { assertReplays, columns, convertText, parseSam } from "../support/sam.ts";

const random = new Random(32);
const CHR = `${random.bases(253)}ACTG${random.bases(33)}ACA${random.bases(307)}`;
const [ONE, TWO] = [CHR.slice(100, 150), reverseComplement(CHR.slice(300, 350))];
const INPUTS = { reference: fasta({ chr: CHR }), reads: [fasta({ r1: ONE, r2: TWO })] };
const EXPECTED = ["r1 0 chr 101 50=", "r2 16 chr 301 50="];
const candidatesOf = async (inputs, options) =>
  columns((await convertText(inputs, options)).lines, "name flag rname pos cigar");
const SERVICE = "<p><!--\nQBlastInfoBegin\n\tStatus=READY\nQBlastInfoEnd\n--><p>\n<PRE>\n";

describe("pairwise text", () => {
  const rows = (bases, from, to, mark = " ") =>
    `Query${mark} 1 ${bases} 50\n\nSbjct${mark} ${from} ${bases} ${to}\n\n`;
  const both = (write) => write("r1", ONE, 101, 150, "Plus") + write("r2", TWO, 350, 301, "Minus");
  const old = (program, score, footer) =>
    both((name, bases, from, to, strand) =>
      `${program}\n\nQuery= ${name}\n  (50 letters)\n\nSequences producing alignments:\n\n` +
      `>chr\n  Length = 600\n\n Score = ${score}, Expect = 2e-21\n Identities = 50/50 (100%)\n` +
      ` Strand = Plus / ${strand}\n\n${rows(bases, from, to, ":")}${footer}`
    );
  const TEXTS = {
    "the web page's download": "RID: X1\nJob Title:a\nProgram: BLASTN\n" +
      both((name, bases, from, to, strand) =>
        `Query #1: ${name} Query ID: lcl|Query_7${name[1]} Length: 50\n\n` +
        "Sequences producing significant alignments:\nA contig 93 chr\n\nAlignments:\n\n" +
        ">A contig\nSequence ID: chr Length: 600\n>Its twin\nSequence ID: twin Length: 600\n" +
        `Range 1: 1 to 2\n\nScore:93 bits(50), Expect:1e-22, \n` +
        `Identities:50/50(100%),  Gaps:0/50(0%), Strand: Plus/${strand}\n\n${rows(bases, from, to)}`
      ),
    "BLAT": old("BLASTN 2.2.11 [blat]", "97 bits (250)", "  Database: ref.fa\n"),
    "WU-BLAST": old("BLASTN 2.0MP-WashU [04-May-2006]", "250 (43.6 bits)", "Parameters:\n"),
    "the URL service": SERVICE + old("BLASTN 2.2.20+", "97 bits (250)", "Matrix: blastn\n"),
  };
  for (const [label, blast] of Object.entries(TEXTS)) {
    it(`of ${label} converts, and is refused when cut`, async () => {
      deepStrictEqual(await candidatesOf({ blast }), EXPECTED);
      for (const mark of ["Sbjct", "Score", "Identities"]) {
        await rejects(convertText({ blast: blast.slice(0, blast.lastIndexOf(mark)) }), /truncated/);
      }
    });
  }

  it("of old blastall needs no footer after a query without hits", async () => {
    const blast = "BLASTN 2.2.2 [Dec-14-2001]\n\nQuery= r1\n  (50 letters)\n\n";
    await rejects(convertText({ blast }), /truncated/);
    deepStrictEqual(await candidatesOf({ blast: `${blast} ***** No hits found ******\n` }), [
      "r1 4 * 0 *",
    ]);
  });
});

describe("a table", () => {
  const ROWS = "r1\tchr\t100\t50\t0\t0\t1\t50\t101\t150\t1e-20\t93\n" +
    "r2\tchr\t100\t50\t0\t0\t1\t50\t350\t301\t1e-20\t93\n";

  it("of the URL service converts", async () => {
    deepStrictEqual(
      await candidatesOf({ ...INPUTS, blast: `${SERVICE}${ROWS}</PRE>\n` }),
      EXPECTED,
    );
  });

  it("with a heading row takes the columns of -outfmt 20", async () => {
    const heading =
      "qaccver,saccver,pident,length,mismatch,gapopen,qstart,qend,sstart,send,evalue,bitscore\n";
    const blast = heading + ROWS.replaceAll("\t", ",");
    deepStrictEqual(await candidatesOf({ ...INPUTS, blast }, { columns: "20 std" }), EXPECTED);
  });

  // The read lacks bases 255 and 256, and has one more after 291.
  const gapped = `${CHR.slice(200, 254)}${CHR.slice(256, 291)}G${CHR.slice(291, 350)}`;
  for (
    const [label, cells] of Object.entries({
      "FASTA": "100.00 148 0 3 1 149 201 350 3.7e-60 213.9",
      "SortMeRNA": "98 149 0 3 1 149 201 350 6.26e-72 252",
      "MMseqs2 with fident": "0.980 150 3 0 1 149 201 350 4.628E-77 252",
      "MMseqs2 with pident": "98.000 150 3 0 1 149 201 350 4.628E-77 252",
    })
  ) {
    it(`of ${label} has its gaps rebuilt`, async () => {
      const blast = `r chr ${cells}\n`.replaceAll(" ", "\t");
      const { lines } = await convertText({ ...INPUTS, blast, reads: [fasta({ r: gapped })] });
      deepStrictEqual(columns(lines, "pos cigar"), ["201 54=2D35=1I59="]);
    });
  }

  it("of Magic-BLAST, or with unknown headings, is not told that it lacks columns", async () => {
    const fields = "# Fields: query acc., reference acc., % identity, not used, not used, " +
      "not used, query start, query end, reference start, reference end, not used, not used\n";
    await rejects(
      convertText({ ...INPUTS, blast: `# MAGICBLAST 1.5.0\n${fields}${ROWS}` }),
      /Magic-BLAST.*default output, which is SAM/,
    );
    await rejects(
      convertText({ ...INPUTS, blast: fields + ROWS }),
      /if another column does, list all/,
    );
  });

  it("of the real LAST converts", needs("lastal"), async () => {
    using folder = new Folder({ "ref.fa": INPUTS.reference, "r.fa": INPUTS.reads[0] });
    for (const format of ["BlastTab", "BlastTab+"]) {
      const blast = await folder.shell(`lastdb db ref.fa; lastal -f ${format} db r.fa`);
      deepStrictEqual(await candidatesOf({ ...INPUTS, blast }), EXPECTED);
    }
  });
});

it(
  "the example plugin reads the real minimap2, where reads hold N",
  needs("minimap2"),
  async () => {
    const reference = { chr: random.bases(5000) };
    const reads = random.pairs(reference, { count: 30, length: 400, insert: 500, indels: 0.01 })
      .map(({ name, mates: [bases] }) => [name, `${bases.slice(0, 200)}NNN${bases.slice(203)}`]);
    using folder = new Folder({
      "ref.fa": fasta(reference),
      "r.fa": fasta(Object.fromEntries(reads)),
    });
    const { primary } = parseSam(
      await folder.shell(
        `minimap2 -c ref.fa r.fa | blast2bam --plugin ${ROOT}/examples/paf_reader.ts - ref.fa r.fa`,
      ),
    );
    ok(primary.length === 30 && primary.every(({ flag }) => !(flag & 4)));
    for (const line of primary) assertReplays(line, reference);
  },
);
