import { deepStrictEqual, match, ok, strictEqual } from "node:assert/strict";
import { describe, it } from "node:test";
import * as fc from "fast-check";
import { alignEndToEnd } from "../../../src/engine/alignment/align_end_to_end.ts";
import { BLASTN_SCORING } from "../../../src/engine/alignment/scoring.ts";
import { fastq, Random, reverseComplement } from "../../support/random.ts";
import { COLUMNS, convertTemplate, dictionary, hsp, table } from "../../support/results.ts";
import { assertReplays, columns, convertText } from "../../support/sam.ts";

const random = new Random(16);
const [ONE, TWO] = [random.bases(100), random.bases(100)];
const MAPPER = { policy: "mapper", insertSize: { mean: 400, sd: 25, orientation: "fr" } };
const first = (pos, more) => hsp({ pos, qseq: ONE, bits: 180, evalue: 1e-40, ...more });
const second = (pos, more) =>
  hsp({ pos, qseq: TWO, bits: 180, evalue: 1e-40, reverse: true, ...more });
/** ONE, as a reference has it that differs in so many bases. */
const differing = (count) =>
  ONE.replace(
    /(.{9})(.)/g,
    (all, head, base, at) => at < 10 * count ? head + (base === "A" ? "C" : "A") : all,
  );
const pair = (firsts, seconds) => convertTemplate([[ONE, firsts], [TWO, seconds]], MAPPER);
const single = (hsps, options) => convertTemplate([[ONE, hsps]], { policy: "mapper", ...options });

describe("a pair", () => {
  it("is proper up to four deviations above the mean, and stays mapped past them", async () => {
    for (
      const [pos, flags] of [[1, [99, 147]], [200, [99, 147]], [401, [99, 147]], [402, [97, 145]]]
    ) {
      deepStrictEqual(
        (await pair([first(1)], [second(pos)])).lines.map(({ flag }) => flag),
        flags,
        `${pos}`,
      );
    }
  });

  it("stays mapped on two references, or facing the wrong way", async () => {
    deepStrictEqual(
      columns(
        (await pair([first(1)], [second(301, { subject: "other" })])).lines,
        "flag rnext tlen",
      ),
      ["97 other 0", "145 chr 0"],
    );
    deepStrictEqual(columns((await pair([first(499)], [second(1)])).lines, "flag tlen"), [
      "97 -400",
      "145 400",
    ]);
  });

  it("settles a repeat, even against a slightly better HSP", async () => {
    const { lines } = await pair([first(9001), first(1, { sseq: differing(1) })], [second(301)]);
    deepStrictEqual(columns(lines, "flag pos pnext"), ["99 1 301", "147 301 1", "353 9001 301"]);
    // The mate is worth 20 bits, and the mismatch 8.
    ok(lines[0].mapq >= 30);
  });

  it("gives way to an HSP that is far better", async () => {
    deepStrictEqual(
      columns(
        (await pair([first(9001), first(1, { sseq: differing(5) })], [second(301)])).primary,
        "flag pos",
      ),
      ["97 9001", "145 301"],
    );
  });

  for (
    const [orientation, pos, reverse] of [["fr", 3301, true], ["rf", 2503, true], [
      "ff",
      3400,
      false,
    ], ["rr", 2602, false]]
  ) {
    it(`has its insert size and its orientation ${orientation} estimated, strays aside`, async () => {
      const offsets = [...Array(20).fill([-20, 20]).flat(), 50000];
      const queries = offsets.flatMap((offset, i) => [
        { name: `p${i}/1`, hsps: [first(3001)] },
        { name: `p${i}/2`, hsps: [second(pos + offset, { reverse })] },
      ]);
      const reads = [ONE, TWO].map((bases) => fastq(offsets.map((_, i) => [`p${i}`, bases])));
      const { summary, lines } = await convertText({
        blast: table(queries),
        reference: dictionary({ chr: 1e6 }),
        reads,
      }, { columns: COLUMNS, policy: "mapper" });
      // All pairs start at one place, as amplicons do, so twice the longest is still proper.
      deepStrictEqual(summary.insertSize, { mean: 400, sd: 20, orientation, longest: 840 });
      strictEqual(lines.filter(({ flag }) => flag & 2).length, 80);
      match(summary.warnings[0], /rescue is off/);
    });
  }
});

it("the insert size is estimated among similar genes, where no read has one place", async () => {
  const genes = Array.from({ length: 300 }, (_, i) => `g${i}`);
  const offsets = Array.from({ length: 120 }, (_, i) => i % 2 === 0 ? -50 : 50);
  const queries = offsets.flatMap((offset, i) => [
    { name: `p${i}/1`, hsps: genes.map((subject) => first(1, { subject })) },
    { name: `p${i}/2`, hsps: genes.map((subject) => second(301 + offset, { subject })) },
  ]);
  const { summary } = await convertText({
    blast: table(queries),
    reference: dictionary(Object.fromEntries(genes.map((gene) => [gene, 1000]))),
    reads: [ONE, TWO].map((bases) => fastq(offsets.map((_, i) => [`p${i}`, bases]))),
  }, { columns: COLUMNS, policy: "mapper" });
  deepStrictEqual(summary.insertSize, { mean: 400, sd: 50, orientation: "fr", longest: 2 * 450 });
});

it("significance decides what is kept, and -W sets a floor", async () => {
  const flagOf = async (qseq, read, evalue, options) =>
    (await convertTemplate([[read, [hsp({ pos: 1, qseq, evalue })]]], {
      policy: "mapper",
      ...options,
    })).lines[0].flag;
  const primer = ONE.slice(0, 17);
  deepStrictEqual([
    await flagOf(primer, primer, 0.5),
    await flagOf(primer, ONE, 1e-4),
    await flagOf(ONE.slice(0, 25), ONE, 0.5),
    await flagOf(primer, primer, 1e-4, { minLength: 18 }),
  ], [0, 0, 4, 4]);
});

describe("MAPQ", () => {
  const mapq = async (...hsps) => (await single(hsps)).lines[0].mapq;

  it("is 60 for one place, 3 for two equal ones and 1 for five", async () => {
    const places = (count) => Array.from({ length: count }, (_, i) => first(1 + 1000 * i));
    deepStrictEqual(
      [await mapq(...places(1)), await mapq(...places(2)), await mapq(...places(5))],
      [60, 3, 1],
    );
  });

  it("rises with the lead over a rival", async () => {
    const values = await Promise.all(
      [1, 2, 3].map((lead) => mapq(first(1), first(1001, { sseq: differing(lead) }))),
    );
    ok(
      3 < values[0] && values[0] < values[1] && values[1] < values[2] && values[2] <= 60,
      `${values}`,
    );
  });

  it("is that of the e-value for a hit that may be chance", async () => {
    strictEqual(await mapq(first(1, { evalue: 0.01 })), 20);
  });

  it("ignores a second alignment at the same place", async () => {
    strictEqual(await mapq(first(1), first(1, { qseq: ONE.slice(0, 99) })), 60);
  });
});

it("a read has five secondary lines at most, the best ones", async () => {
  const hsps = Array.from(
    { length: 9 },
    (_, i) => first(1 + 1000 * i, { bits: 100 + i, sseq: differing(8 - i) }),
  );
  deepStrictEqual(columns((await single(hsps)).lines, "XB"), [
    "108",
    "107",
    "106",
    "105",
    "104",
    "103",
  ]);
  strictEqual((await single(hsps, { maxSecondary: 0 })).lines.length, 1);
});

it("a 6 kb read keeps a part of 1 kb, as a supplementary line", async () => {
  const read = random.bases(6000);
  const parts = [
    hsp({ pos: 101, qseq: read.slice(0, 5000), bits: 9000 }),
    hsp({
      subject: "other",
      pos: 7,
      from: 5001,
      qseq: read.slice(5000),
      reverse: true,
      bits: 1800,
    }),
  ];
  const { lines } = await convertTemplate([[read, parts]], { policy: "mapper" });
  deepStrictEqual(columns(lines, "flag cigar SA"), [
    "0 5000=1000S other,7,-,1000M5000S,60,0;",
    "2064 1000=5000H chr,101,+,5000M1000S,60,0;",
  ]);
  deepStrictEqual([lines[1].seq, lines[1].qual.length], [
    reverseComplement(read.slice(5000)),
    1000,
  ]);
});

describe("mate rescue", () => {
  const reference = { chr: random.bases(1200) };
  const piece = (pos, reverse) =>
    (reverse ? reverseComplement : String)(reference.chr.slice(pos - 1, pos + 99));

  for (
    const [anchorPos, matePos, reverse] of [[1, 301, true], [1101, 801, false], [321, 1, false]]
  ) {
    it(`finds a diverged mate at ${matePos}, and tags it`, async () => {
      const anchor = piece(anchorPos, !reverse);
      const mates = [[anchor, [hsp({ pos: anchorPos, qseq: anchor, reverse: !reverse })]], [
        random.mutate(piece(matePos, reverse), 0.15, 0.02),
        [],
      ]];
      const { lines: [, line], summary } = await convertTemplate(mates, MAPPER, reference);
      deepStrictEqual([line.flag, Object.keys(line.tags), summary.rescued], [reverse ? 147 : 163, [
        "NM",
        "MD",
        "AS",
        "XB",
        "XE",
        "XR",
        "MC",
        "MQ",
        "ms",
      ], 1]);
      ok(Math.abs(line.pos - matePos) < 15);
      assertReplays(line, reference);
    });
  }

  it("invents no place for an unrelated mate", async () => {
    let placed = 0;
    for (let i = 0; i < 200; i++) {
      const { lines } = await convertTemplate(
        [[piece(1), [hsp({ pos: 1, qseq: piece(1) })]], [random.bases(100), []]],
        MAPPER,
        reference,
      );
      if (lines[1].flag !== 133) placed++;
    }
    // At the promised rate of 1 in 1,000, 200 reads give three or more once in 900 runs.
    ok(placed <= 2, `${placed} of 200`);
  });

  it("finds a mate that differs at every third base, and so shares no k-mer with its locus", async () => {
    const changes = { A: "G", G: "A", C: "T", T: "C" };
    const mate = piece(301, true).replace(/(..)(.)/g, (_, kept, base) => kept + changes[base]);
    const mates = [[piece(1), [hsp({ pos: 1, qseq: piece(1) })]], [mate, []]];
    const { lines } = await convertTemplate(mates, MAPPER, reference);
    strictEqual(columns(lines, "flag pos")[1], "147 301");
  });
});

describe("MAPQ of a diverged read", () => {
  const READ = random.bases(150);
  const TRANSITION = { A: "G", G: "A", C: "T", T: "C" };
  const TRANSVERSION = { A: "C", C: "A", G: "T", T: "G" };
  /** `count` changes, one in every five bases from `offset` on. */
  const changed = (bases, offset, count, changes = TRANSVERSION) =>
    bases.replace(/./g, (base, at) => at % 5 === offset && at < 5 * count ? changes[base] : base);
  const lineAmong = async (...loci) => {
    const hsps = loci.map((sseq, i) => hsp({ pos: 1 + 1000 * i, qseq: READ, sseq }));
    return (await convertTemplate([[READ, hsps]], { policy: "mapper" })).lines[0];
  };

  it("is lower where the read sides with the rival at many bases, as a third copy would", async () => {
    const best = changed(READ, 2, 15);
    // Both rivals have five more mismatches than the best locus.
    const ownCopy = await lineAmong(best, changed(best, 4, 5));
    const thirdCopy = await lineAmong(best, changed(READ, 4, 20));
    ok(ownCopy.mapq >= 35 && thirdCopy.mapq < 20, `${ownCopy.mapq} and ${thirdCopy.mapq}`);
  });

  it("goes to the locus that differs by transitions, of two with as many mismatches", async () => {
    const shared = changed(READ, 2, 25, TRANSITION);
    const { pos, mapq } = await lineAmong(changed(shared, 4, 6), changed(shared, 4, 6, TRANSITION));
    ok(pos === 1001 && mapq >= 30, `${pos} with ${mapq}`);
  });
});

it("the aligner finds the best score that trying every gap finds, and rows that have it", () => {
  const { match, mismatch, gapOpen, gapExtend } = BLASTN_SCORING;
  const bases = fc.stringMatching(/^[ACG]{1,12}$/);
  fc.assert(
    fc.property(bases, bases, (a, b) => {
      const best = [];
      for (let i = 0; i <= a.length; i++) {
        best.push([]);
        for (let j = 0; j <= b.length; j++) {
          const ways = i + j === 0 ? [0] : [];
          if (i && j) ways.push(best[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? match : -mismatch));
          for (let gap = 1; gap <= i; gap++) {
            ways.push(best[i - gap][j] - gapOpen - gap * gapExtend);
          }
          for (let gap = 1; gap <= j; gap++) {
            ways.push(best[i][j - gap] - gapOpen - gap * gapExtend);
          }
          best[i].push(Math.max(...ways));
        }
      }
      const expected = best.at(-1).at(-1);
      const found = alignEndToEnd(Buffer.from(a), Buffer.from(b), BLASTN_SCORING, {
        low: -a.length,
        high: b.length,
      });
      const [top, bottom] = [found.query, found.subject].map((row) => String.fromCharCode(...row));
      const columnScores = [...top].map((base, i) =>
        base === "-" || bottom[i] === "-" ? -gapExtend : base === bottom[i] ? match : -mismatch
      );
      const rowScore = columnScores.reduce((sum, score) => sum + score, 0) -
        gapOpen * (`${top} ${bottom}`.match(/-+/g)?.length ?? 0);
      deepStrictEqual([found.score, rowScore], [expected, expected]);
    }),
    { seed: 1, numRuns: 500 },
  );
});
