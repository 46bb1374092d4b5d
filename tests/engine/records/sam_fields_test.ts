import { deepStrictEqual, match, ok, rejects, strictEqual } from "node:assert/strict";
import { describe, it } from "node:test";
import * as fc from "fast-check";
import { formatEvalue } from "../../../src/output/format_evalue.ts";
import { needs, output } from "../../support/programs.ts";
import { fasta, fastq, qualitiesOf, Random, reverseComplement } from "../../support/random.ts";
import {
  COLUMNS,
  convertTemplate,
  dictionary,
  hsp,
  randomAlignment,
  table,
} from "../../support/results.ts";
import { assertReplays, columns, convertText, readOf } from "../../support/sam.ts";

const READ = new Random(3).bases(40);
const ANY_LENGTH = { minLength: 1 };

describe("an alignment", () => {
  const rows = { from: 3, qseq: "ACGT--TNAGGRC", sseq: "ACCTGATN-GGRC" };
  const read = "TTACGTTNAGGRCG";

  it("is spelled out on the plus strand", async () => {
    const { text } = await convertTemplate([[read, [
      hsp({ pos: 10, ...rows, bits: 21.5, evalue: 4.0712e-39 }),
    ]]], ANY_LENGTH);
    strictEqual(
      text.split("\n").at(-2),
      `r\t0\tchr\t10\t60\t2S2=1X1=2D1=1X1I2=1X1=1S\t*\t0\t0\t${read}\t${qualitiesOf(read)}\t` +
        "NM:i:6\tMD:Z:2C1^GA1N2R1\tAS:i:27\tXB:f:21.5\tXE:Z:4.07e-39",
    );
  });

  it("is turned round on the minus strand, IUPAC codes too", async () => {
    const { lines } = await convertTemplate(
      [[read, [hsp({ pos: 10, ...rows, reverse: true })]]],
      ANY_LENGTH,
    );
    deepStrictEqual(columns(lines, "flag pos cigar seq MD"), [
      "16 10 1S1=1X2=1I1X1=2D1=1X2=2S CGYCCTNAACGTAA 1Y2N1^TC1G2",
    ]);
    strictEqual(lines[0].qual, [...qualitiesOf(read)].reverse().join(""));
  });

  it("keeps its NM with a short CIGAR", async () => {
    const { lines } = await convertTemplate([[read, [hsp({ pos: 10, ...rows })]]], {
      ...ANY_LENGTH,
      shortCigar: true,
    });
    deepStrictEqual(columns(lines, "cigar NM"), ["2S4M2D2M1I4M1S 6"]);
  });

  it("matches in any letter case, with U as T, and through a mask", async () => {
    const { lines } = await convertTemplate([["acguACGU", [
      hsp({ pos: 1, qseq: "ACGtnXGU", sseq: "acgUACgt" }),
    ]]], ANY_LENGTH);
    deepStrictEqual(columns(lines, "cigar seq"), ["8= ACGTACGT"]);
  });

  it("replays to the reference and gives back the read", async () => {
    await fc.assert(
      fc.asyncProperty(fc.integer(), fc.boolean(), async (seed, shortCigar) => {
        const random = new Random(seed);
        const reference = { chr: random.bases(200, "ACGTACGTACGTNY") };
        const { bases, hsp } = randomAlignment(random, reference.chr);
        const { lines: [line] } = await convertTemplate(
          [[bases, [hsp]]],
          { shortCigar },
          reference,
        );
        assertReplays(line, reference);
        strictEqual(readOf(line), bases);
      }),
      { seed: 1, numRuns: 200 },
    );
  });
});

describe("TLEN", () => {
  const lengths = async (...places) => {
    const { lines } = await convertTemplate(
      places.map(([pos, reverse]) => [READ, [hsp({ pos, reverse, qseq: READ })]]),
    );
    return lines.map(({ tlen }) => tlen);
  };
  it("is positive for the 5' end further left", async () => {
    deepStrictEqual(await lengths([50, true], [10, false]), [-80, 80]);
    deepStrictEqual(await lengths([10, true], [60, false]), [12, -12]);
    deepStrictEqual(await lengths([30, false], [10, false]), [-21, 21]);
  });
  it("is positive on a tie for the forward mate, then for mate 1", async () => {
    deepStrictEqual(await lengths([10, true], [49, false]), [-1, 1]);
    deepStrictEqual(await lengths([10, true], [10, true]), [1, -1]);
  });
});

describe("other fields", () => {
  it("put an unmapped read beside its mate", async () => {
    const { lines } = await convertTemplate([[READ, []], [READ, [
      hsp({ pos: 7, qseq: READ, reverse: true }),
    ]]], { readGroup: "@RG\tID:g" });
    deepStrictEqual(columns(lines, "flag rname pos mapq cigar rnext pnext RG"), [
      "101 chr 7 0 * = 7 g",
      "153 chr 7 60 40= = 7 g",
    ]);
    deepStrictEqual([lines[0].seq, Object.keys(lines[0].tags)], [READ, ["RG"]]);
  });

  it("leave SEQ and QUAL off secondary lines unless asked", async () => {
    const mates = [[READ, [
      hsp({ pos: 1, qseq: READ }),
      hsp({ pos: 90, qseq: READ, reverse: true }),
    ]]];
    deepStrictEqual(columns((await convertTemplate(mates)).lines, "seq qual")[1], "* *");
    strictEqual(
      (await convertTemplate(mates, { secondarySeq: true })).lines[1].seq,
      reverseComplement(READ),
    );
  });

  it("leave out what the input lacks", async () => {
    const blast = table([{
      name: "r",
      hsps: [hsp({ pos: 1, qseq: READ, score: "N/A", evalue: "N/A" })],
    }]);
    const { lines } = await convertText({
      blast,
      reference: dictionary({ chr: 99 }),
      reads: [`>r\n${READ}\n>empty\n`],
    }, { columns: COLUMNS });
    deepStrictEqual(Object.keys(lines[0].tags), ["NM", "MD", "XB"]);
    deepStrictEqual(columns(lines, "name seq qual"), [`r ${READ} *`, "empty * *"]);
  });

  for (
    const [first, second, shared] of [
      ["a/1", "a/2", "a"],
      ["a.1", "a.2", "a"],
      ["a.1", "a.1", "a.1"],
      ["a x", "a y", "a"],
      ["a.1/1", "a.1/2", "a.1"],
    ]
  ) {
    it(`name the mates ${first} and ${second} ${shared}`, async () => {
      const reads = [first, second].map((name) => fastq([[name, READ]]));
      const { lines } = await convertText({ blast: "", reference: dictionary({ chr: 99 }), reads });
      deepStrictEqual(columns(lines, "name flag"), [`${shared} 77`, `${shared} 141`]);
    });
  }

  it("print e-values as C does", needs("awk"), async () => {
    const random = new Random(4);
    const values = [0, 1e-180, 0.03125, 1.125, 1.375, 12.25, 999.5, 1000, 1e-4, 9.9996e-5, 10];
    for (let i = 0; i < 500; i++) {
      values.push(
        Number((random.next() * 10 ** random.integer(-12, 4)).toPrecision(random.integer(1, 6))),
      );
    }
    const printed = await output(["awk", '{ printf "%.3g\\n", $1 }'], { input: values.join("\n") });
    deepStrictEqual(values.map(formatEvalue), printed.trim().split("\n"));
  });
});

describe("the header", () => {
  it("lists every sequence, and takes no tab or newline from the arguments", async () => {
    const options = { readGroup: "@RG\\tID:a\\tSM:b c", commandLine: "x\ty\nz" };
    const { header } = await convertText({
      blast: "",
      reference: ">b first\nAC\nG\n>a\nT\n",
      reads: [""],
    }, options);
    deepStrictEqual(header.slice(0, 4), [
      "@HD\tVN:1.6\tSO:unsorted\tGO:query",
      "@SQ\tSN:b\tLN:3",
      "@SQ\tSN:a\tLN:1",
      "@RG\tID:a\tSM:b c",
    ]);
    match(header[4], /^@PG\tID:blast2bam\tPN:blast2bam\tVN:[\d.]+\tCL:x\\ty\\nz$/);
  });
});

describe("pieces of a chromosome", () => {
  const convertOn = (name, options, genome) =>
    convertText({
      blast: table([{ name: "r", hsps: [hsp({ subject: name, pos: 5, qseq: READ })] }]),
      reference: dictionary({ [name]: 100 }),
      reads: [fasta({ r: READ })],
      genome: genome && dictionary(genome),
    }, { columns: COLUMNS, ...options });
  const GENOME = { chr1: 10, chr2: 20000 };

  it("are shifted by -z, with a warning for names that count from 1", async () => {
    const bed = await convertOn("chr2:12752-12852", { posOnChr: true });
    deepStrictEqual([bed.header[1], bed.lines[0].pos, bed.summary.warnings], [
      "@SQ\tSN:chr2:12752-12852\tLN:12852",
      12757,
      [],
    ]);
    match(
      (await convertOn("chr2:12752-12851", { posOnChr: true })).summary.warnings[0],
      /one too high/,
    );
    strictEqual((await convertOn("chr2", { posOnChr: true })).lines[0].pos, 5);
  });

  it("are lifted by either convention", async () => {
    for (const [name, pos] of [["chr2:12752-12852", 12757], ["chr2:12752-12851", 12756]]) {
      const { header, lines } = await convertOn(name, {}, GENOME);
      deepStrictEqual(columns(lines, "rname pos"), [`chr2 ${pos}`]);
      ok(header.join("\n").includes(dictionary(GENOME)));
    }
  });

  it("are refused where they do not fit the genome", async () => {
    await rejects(convertOn("chr2:1-50", {}, GENOME), /genome: cannot lift .*neither END - START/);
    await rejects(convertOn("chr3:1-100", {}, GENOME), /neither a sequence of the genome/);
    await rejects(convertOn("chr1:1-100", {}, GENOME), /beyond the end of its chromosome/);
  });
});
