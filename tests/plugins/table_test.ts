import { deepStrictEqual, match, rejects, strictEqual } from "node:assert/strict";
import { describe, it } from "node:test";
import * as fc from "fast-check";
import { testdata } from "../support/programs.ts";
import { fasta, Random, reverseComplement } from "../support/random.ts";
import { randomAlignment } from "../support/results.ts";
import { assertReplays, columns, convertText, PLACE } from "../support/sam.ts";

const text = (name) => Deno.readTextFileSync(testdata(name));
const INPUTS = { reference: text("ref.fa"), reads: [text("reads_1.fq"), text("reads_2.fq")] };
const ROWS = text("blast.tsv").trim().split("\n").map((line) => line.split("\t"));
const BTOPS = text("btop.tsv").split("\n").filter((line) => /^r/.test(line)).map((line) =>
  line.split("\t").at(-1)
);
const HEADER =
  "qseqid sseqid pident length mismatch gapopen qstart qend sstart send evalue bitscore qseq sseq"
    .split(" ");
const join = (rows, delimiter = "\t") => rows.map((cells) => `${cells.join(delimiter)}\n`).join("");
const convert = (blast, options) => convertText({ ...INPUTS, blast }, options);
const FIELDS = `${PLACE} MD XB XE`;
const expected = columns((await convert(join(ROWS))).lines, FIELDS);

describe("a table gives the same lines", () => {
  const european = (cell) => /^[\d.e-]+$/.test(cell) ? cell.replace(".", ",").toUpperCase() : cell;
  const quoted = (cells) => cells.map((cell) => `"${cell}"`);
  const flipped = ROWS.map((c) =>
    +c[8] < +c[9] ? c : [
      ...c.slice(0, 6),
      c[7],
      c[6],
      c[9],
      c[8],
      c[10],
      c[11],
      ...c.slice(12).map(reverseComplement),
    ]
  );
  const CASES = {
    "with commas": [join(ROWS, ",")],
    "with a delimiter of its own": [join(ROWS, "@")],
    "with a delimiter that --columns names": [join(ROWS, "+"), {
      columns: "10 delim=+ std qseq sseq",
    }],
    "with a header row, even twice": [
      join([HEADER, ...ROWS.slice(0, 4), HEADER, ...ROWS.slice(4)]),
    ],
    "with its columns in any order": [join([HEADER, ...ROWS].map((cells) => cells.toReversed()))],
    "with --columns": [join(ROWS.map((cells) => cells.toReversed())), {
      columns: HEADER.toReversed().join(" "),
    }],
    "with other columns among the extra ones": [
      join(ROWS.map((c) => [...c.slice(0, 12), c[3], "a title", c[12], "N/A", c[13], "plus"])),
    ],
    "with btop behind a column like it": [
      join(ROWS.map((c, i) => [...c.slice(0, 12), c[3], BTOPS[i]])),
    ],
    "with the delimiter in a title": [
      join(ROWS.map((c) => [...c.slice(0, 12), "one, two", c[12], c[13]]), ","),
      { columns: "10 std stitle qseq sseq" },
    ],
    "with the query's ends reversed": [join(flipped)],
    "with MMseqs2's header": [
      join([
        "query target fident alnlen mismatch gapopen qstart qend tstart tend evalue bits qaln taln"
          .split(" "),
        ...flipped,
      ]),
    ],
    "with semicolons and decimal commas": [join(ROWS.map((cells) => cells.map(european)), ";")],
    "with quotes and decimal commas": [
      join([HEADER, ...ROWS].map((cells) => quoted(cells.map(european))), ","),
    ],
    "with a title, empty rows and empty columns": [
      join([["My results", "", ""], [], HEADER, ["", "", ""], ...ROWS.map((c) => [...c, "", ""]), [
        "",
        "",
      ]], ";"),
    ],
    "with percentages in exponent form": [
      join(ROWS.map((c) => c.with(2, Number(c[2]).toExponential()))),
    ],
    "with padded cells": [join(ROWS, " \t ")],
    "with old blastall's comments": [
      `# BLASTN 2.2.26 [Sep-21-2011]\n# Fields: Query id, Subject id, % identity, alignment length, mismatches, gap openings, q. start, q. end, s. start, s. end, e-value, bit score, query seq, subject seq\n${
        join(ROWS)
      }`,
    ],
  };
  for (const [label, [blast, options]] of Object.entries(CASES)) {
    it(
      label,
      async () => deepStrictEqual(columns((await convert(blast, options)).lines, FIELDS), expected),
    );
  }
});

describe("a table is refused", () => {
  const withCell = (column, value) =>
    join(ROWS.map((cells, i) => i === 2 ? cells.with(column, value) : cells));
  const CASES = {
    "with columns that nobody names": [
      join(ROWS.map((c) => [c[0], c[1], c[6], c[7], c[8], c[9]])),
      /not the standard ones.*--columns/,
    ],
    "without a column that it needs": [
      join([HEADER, ...ROWS].map((c) => c.toSpliced(8, 1))),
      /lacks the column sstart; search with -outfmt "6 std/,
    ],
    "with a thousands separator": [withCell(8, "1,234"), /line 3: sstart is "1,234".*spreadsheet/],
    "with one in the first row": [
      join(ROWS.with(0, ROWS[0].with(8, "1,215"))),
      /line 1: .*spreadsheet.*sstart would be "1,215"/,
    ],
    "with one in a bit score": [withCell(11, "1,234"), /line 3: bitscore .*thousands/],
    "with a date for a number": [withCell(10, "1-Mar"), /line 3: evalue is "1-Mar"/],
    "with a short row": [
      join(ROWS.with(2, ROWS[2].slice(0, 9))),
      /line 3: the row has 9 cells, not 14/,
    ],
    "with an unquoted decimal comma": [
      join([HEADER, ...ROWS], ",").replace(".000,", ",000,"),
      /line \d+: .*decimal commas/,
    ],
    "of proteins, where only its identity shows that": [
      "q\ts\t30\t40\t28\t0\t1\t40\t1\t40\t0\t19\n",
      /as in --program blastp/,
    ],
    "of proteins, after a row that could be of bases": [
      "q\ts\t100\t4\t0\t0\t1\t4\t1\t4\t0\t9\tGATA\tGATA\n".repeat(2).replace(
        /GATA\tGATA\n$/,
        "MEFL\tMEFL\n",
      ),
      /line 2: this row is from a protein or translated search; name the search with --program/,
    ],
    "with the spans of whole sequences": [
      "r1/1\tchr1\t98.0\t100\t2\t0\t1\t100\t1\t1500\t-1\t0\n",
      /whole sequences \(as in VSEARCH/,
    ],
  };
  for (const [label, [blast, message]] of Object.entries(CASES)) {
    it(label, () => rejects(convert(blast), message));
  }
});

describe("a table without alignments", () => {
  const TWELVE = ROWS.map((cells) => cells.slice(0, 12));

  it("says once that the gaps are ours", async () => {
    const { warnings } = (await convert(join(TWELVE))).summary;
    strictEqual(warnings.length, 1);
    match(warnings[0], /gaps were placed by blast2bam/);
  });

  it("is refused where it has lost its strand, or fits no strand", async () => {
    const sorted = TWELVE.map((c) => +c[8] < +c[9] ? c : c.with(8, c[9]).with(9, c[8]));
    await rejects(convert(join(sorted)), /lost their strand/);
    const shifted = TWELVE.map((c) => c.with(8, +c[8] + 9).with(9, +c[9] + 9));
    await rejects(convert(join(shifted)), /read and the reference do not match in the HSP/);
  });

  it("tells mates of one name apart by the reference, as one with btop does", async () => {
    for (const rows of [TWELVE, TWELVE.map((cells, i) => [...cells, BTOPS[i]])]) {
      const unnamed = rows.map((cells) => cells.with(0, cells[0].slice(0, -2)));
      strictEqual((await convert(join(unnamed))).text, (await convert(join(rows))).text);
    }
  });

  it("gets, for any true counts, an alignment between the same ends that replays", async () => {
    await fc.assert(
      fc.asyncProperty(fc.integer(), async (seed) => {
        const random = new Random(seed);
        const reference = { chr: random.bases(200) };
        const { bases, hsp: h } = randomAlignment(random, reference.chr);
        const mismatches = [...h.qseq].filter((base, i) =>
          base !== h.sseq[i] && base !== "-" && h.sseq[i] !== "-"
        ).length;
        const gapOpens = `${h.qseq} ${h.sseq}`.match(/-+/g)?.length ?? 0;
        const blast = join([[
          "r",
          "chr",
          90,
          h.qseq.length,
          mismatches,
          gapOpens,
          h.qstart,
          h.qend,
          h.sstart,
          h.send,
          0,
          50,
        ]]);
        const { lines: [line] } = await convertText({
          blast,
          reference: fasta(reference),
          reads: [fasta({ r: bases })],
        });
        assertReplays(line, reference);
        strictEqual(line.pos, Math.min(h.sstart, h.send));
        match(line.cigar, /^(\d+S)?\d+[=X].*(?<=[=X])(\d+S)?$/);
      }),
      { seed: 1, numRuns: 200 },
    );
  });

  it("gets its gaps back from MMseqs2's counts, which have none", async () => {
    const chr = new Random(8).bases(90).replace(/(.)\1/g, "$1");
    const read = `${chr.slice(0, 20)}${chr.slice(21, 40)}${
      "ACGT".replace(chr[39], "").replace(chr[40], "")[0]
    }${chr.slice(40, 60)}`;
    const blast = "r\tchr\t0.967\t60\t2\t0\t1\t60\t1\t60\t1.0E-20\t90\n";
    const { lines } = await convertText({
      blast,
      reference: fasta({ chr }),
      reads: [fasta({ r: read })],
    });
    match(lines[0].cigar, /^\d+=1D\d+=1I20=$/);
  });
});
