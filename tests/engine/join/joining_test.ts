import { deepStrictEqual, rejects, strictEqual } from "node:assert/strict";
import { describe, it } from "node:test";
import * as fc from "fast-check";
import { fastq, Random } from "../../support/random.ts";
import { COLUMNS, dictionary, hsp, table, xml } from "../../support/results.ts";
import { columns, convertText } from "../../support/sam.ts";

const random = new Random(5);
const [ONE, TWO, THREE] = [0, 1, 2].map(() => random.bases(40));
const LENGTHS = { chr: 1e6 };
const query = (name, ...hsps) => ({ name, length: 40, hsps });
const at = (pos, qseq, more) => hsp({ pos, qseq, ...more });

async function placed(blast, files, options, lengths = LENGTHS) {
  const inputs = { blast, reference: dictionary(lengths), reads: files.map(fastq) };
  const { lines } = await convertText(inputs, { columns: COLUMNS, maxTlen: 0, ...options });
  return columns(lines, "name flag pos");
}

describe("reads without rows", () => {
  it("are unmapped, wherever they stand", async () => {
    const reads = [["a", ONE], ["b", TWO], ["c", THREE]];
    deepStrictEqual(await placed(table([query("b", at(5, TWO))]), [reads]), [
      "a 4 0",
      "b 0 5",
      "c 4 0",
    ]);
  });
});

describe("mates of one name", () => {
  const MATES = [[["p", ONE]], [["p", TWO]]];

  it("get the rows that their bases fit", async () => {
    deepStrictEqual(await placed(table([query("p", at(1, ONE), at(90, TWO))]), MATES), [
      "p 67 1",
      "p 131 90",
    ]);
    deepStrictEqual(await placed(table([query("p", at(90, TWO))]), MATES), ["p 69 90", "p 137 90"]);
  });

  it("get their own queries of XML, even where one is left out", async () => {
    deepStrictEqual(await placed(xml([query("p"), query("p", at(90, TWO))], LENGTHS), MATES), [
      "p 69 90",
      "p 137 90",
    ]);
    deepStrictEqual(await placed(xml([query("p", at(90, TWO))], LENGTHS), MATES), [
      "p 69 90",
      "p 137 90",
    ]);
  });

  it("share by order the rows that fit both", async () => {
    const twins = [[["p", ONE]], [["p", ONE]]];
    deepStrictEqual(await placed(table([query("p", at(1, ONE), at(1, ONE))]), twins), [
      "p 67 1",
      "p 131 1",
    ]);
    const rising = table([query("p", at(1, ONE, { bits: 40 }), at(90, ONE, { bits: 50 }))]);
    deepStrictEqual(await placed(rising, twins), ["p 67 1", "p 131 90"]);
  });

  it("work when interleaved, and when taken for single reads", async () => {
    const blast = table([query("p", at(1, ONE), at(90, TWO))]);
    deepStrictEqual(await placed(blast, [MATES.flat()], { interleaved: true }), [
      "p 67 1",
      "p 131 90",
    ]);
    deepStrictEqual(await placed(blast, [MATES.flat()]), ["p 0 1", "p 0 90"]);
  });
});

describe("names", () => {
  const subjectOf = async (subject, names) => {
    const reference = dictionary(Object.fromEntries(names.map((name) => [name, 99])));
    const blast = table([query("r", at(1, ONE, { subject }))]);
    return (await convertText({ blast, reference, reads: [fastq([["r", ONE]])] }, {
      columns: COLUMNS,
    })).lines[0].rname;
  };

  for (
    const [subject, name] of [
      ["NC_9.1", "gi|12|ref|NC_9.1|"],
      ["NC_9", "gi|12|ref|NC_9.1|"],
      ["ref|NC_9.1|", "NC_9.1"],
      ["x", "lcl|x"],
      ["db:tag", "gnl|db|tag"],
      ["1ABC_A", "pdb|1ABC|A"],
      ["x", "x,"],
    ]
  ) {
    it(`find ${name} as ${subject}`, async () =>
      strictEqual(await subjectOf(subject, ["other", name]), name));
  }

  it("match exactly first, and by no alias that two have", async () => {
    strictEqual(await subjectOf("NC_9.1", ["ref|NC_9.1|", "NC_9.1"]), "NC_9.1");
    await rejects(subjectOf("NC_9", ["NC_9.1", "NC_9.2"]), /could be several sequences/);
    await rejects(subjectOf("NC_9.2", ["NC_9.1"]), /is not in the reference/);
  });

  it("of reads may lose their wrappers", async () => {
    deepStrictEqual(
      await placed(table([query("NM_1.2", at(1, ONE))]), [[["gi|5|ref|NM_1.2|", ONE]]]),
      ["gi|5|ref|NM_1.2| 0 1"],
    );
  });

  it("have their entities decoded once", async () => {
    const lengths = { "a&amp;b": 99 };
    const blast = xml([query("r&lt;", at(1, ONE, { subject: "a&amp;b" }))], lengths);
    deepStrictEqual(await placed(blast, [[["r&lt;", ONE]]], {}, lengths), ["r&lt; 0 1"]);
  });
});

describe("results out of order", () => {
  it("give with unordered what they give in order", async () => {
    await fc.assert(
      fc.asyncProperty(fc.integer(), fc.constantFrom("", "/"), async (seed, slash) => {
        const random = new Random(seed);
        const pairs = Array.from({ length: 30 }, () => [random.bases(40), random.bases(40)]);
        const rows = pairs.flatMap((mates, i) =>
          mates.flatMap((bases, mate) =>
            Array.from({ length: random.integer(0, 2) }, () =>
              query(
                `p${i}${slash && `/${mate + 1}`}`,
                at(random.integer(1, 9999), bases, { evalue: random.next() }),
              ))
          )
        );
        const files = [0, 1].map((mate) => pairs.map((mates, i) => [`p${i}`, mates[mate]]));
        const sorted = rows.toSorted((a, b) => a.hsps[0].sstart - b.hsps[0].sstart);
        await rejects(placed(table(sorted), files), /--unordered/);
        deepStrictEqual(
          await placed(table(sorted), files, { unordered: true, sortMemory: 4096 }),
          await placed(table(rows), files),
        );
      }),
      { seed: 1, numRuns: 20 },
    );
  });

  it("are noticed without reads too", async () => {
    const blast = table([query("a", at(1, ONE)), query("b", at(1, TWO)), query("a", at(90, ONE))]);
    await rejects(placed(blast, []), /query "a".*--unordered/);
    deepStrictEqual(await placed(blast, [], { unordered: true }), ["a 0 1", "a 256 90", "b 0 1"]);
  });
});

describe("without reads or a reference", () => {
  const lengths = { chr: 500, plasmid: 70 };
  const blast = xml([
    query(
      "a",
      hsp({
        pos: 11,
        from: 3,
        qseq: "ACGTT-AC",
        sseq: "ACCTTGAC",
        reverse: true,
        subject: "plasmid",
      }),
    ),
    query("none"),
    query(
      "b",
      hsp({ pos: 1, qseq: "GGGG" }),
      hsp({ pos: 21, from: 37, qseq: "TTTT", subject: "plasmid" }),
    ),
  ], lengths);

  it("the header lists the subjects, and lines are hard-clipped", async () => {
    const { header, lines } = await convertText({ blast }, { minLength: 1 });
    deepStrictEqual(header.slice(1, 3), ["@SQ\tSN:plasmid\tLN:70", "@SQ\tSN:chr\tLN:500"]);
    deepStrictEqual(columns(lines, "name flag rname pos cigar seq qual"), [
      "a 16 plasmid 11 31H2=1D2=1X2=2H GTAACGT *",
      "none 4 * 0 * * *",
      "b 0 chr 1 4=36H GGGG *",
      "b 256 plasmid 21 36H4= TTTT *",
    ]);
  });

  it("the subjects can be stacked on the queries, with one primary line each", async () => {
    const { header, lines } = await convertText({ blast }, {
      minLength: 1,
      queryAsReference: true,
    });
    deepStrictEqual(header.slice(1, 3), ["@SQ\tSN:a\tLN:40", "@SQ\tSN:b\tLN:40"]);
    deepStrictEqual(columns(lines, "name flag rname pos cigar seq MD"), [
      "plasmid 16 a 3 52H2=1X2=1I2=10H ACCTTGAC 2G4",
      "chr 0 b 1 4=496H GGGG 4",
      "plasmid 256 b 37 20H4=46H TTTT 4",
    ]);
  });
});
