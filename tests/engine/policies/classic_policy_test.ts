import { deepStrictEqual, match, strictEqual } from "node:assert/strict";
import { describe, it } from "node:test";
import * as fc from "fast-check";
import { fastq, Random } from "../../support/random.ts";
import { COLUMNS, convertTemplate, dictionary, hsp, table } from "../../support/results.ts";
import { columns, convertText } from "../../support/sam.ts";

const random = new Random(2);
const [ONE, TWO] = [random.bases(100), random.bases(100)];
const first = (pos, more = {}) => hsp({ pos, qseq: ONE, ...more });
const second = (pos, more = {}) => hsp({ pos, qseq: TWO, reverse: true, ...more });
const pair = (firsts, seconds, options) =>
  convertTemplate([[ONE, firsts], [TWO, seconds]], options);
const flags = ({ lines }) => lines.map(({ flag }) => flag);

describe("the length rule", () => {
  for (
    const [readLength, least, options] of [[50, 20], [104, 20], [105, 21], [300, 60], [300, 7, {
      minLength: 7,
    }], [50, 31, { minLength: 31 }]]
  ) {
    it(`keeps ${least} columns of ${readLength} bases, and not one less`, async () => {
      const read = random.bases(readLength);
      const flagAt = async (length) =>
        flags(
          await convertTemplate([[read, [hsp({ pos: 1, qseq: read.slice(0, length) })]]], options),
        );
      deepStrictEqual([await flagAt(least), await flagAt(least - 1)], [[0], [4]]);
    });
  }

  it("counts gap columns", async () => {
    const gapped = hsp({
      pos: 1,
      qseq: `${ONE.slice(0, 9)}-${ONE.slice(9, 19)}`,
      sseq: `${ONE.slice(0, 9)}A${ONE.slice(9, 19)}`,
    });
    deepStrictEqual(columns((await convertTemplate([[ONE, [gapped]]])).lines, "cigar"), [
      "9=1D10=81S",
    ]);
  });
});

describe("candidates", () => {
  it("are each HSP of a single read", async () => {
    const { lines } = await convertTemplate([[ONE, [first(1), first(900, { subject: "other" })]]]);
    deepStrictEqual(columns(lines, "flag rname pos rnext pnext"), [
      "0 chr 1 * 0",
      "256 other 900 * 0",
    ]);
  });

  it("are 6 for 3 and 2 HSPs on one reference", async () => {
    const { lines } = await pair([first(1), first(2), first(3)], [second(101), second(102)]);
    const mateOne = lines.filter(({ flag }) => flag & 0x40);
    deepStrictEqual(columns(mateOne, "pos pnext"), [
      "1 101",
      "1 102",
      "2 101",
      "2 102",
      "3 101",
      "3 102",
    ]);
    strictEqual(lines.length, 12);
  });

  it("never join references, and give no unmapped secondary line", async () => {
    const { lines } = await pair([first(1)], [second(101, { subject: "other" })]);
    deepStrictEqual(columns(lines, "flag rname pos rnext pnext tlen"), [
      "73 chr 1 = 1 0",
      "133 chr 1 = 1 0",
      "409 other 101 = 101 0",
    ]);
  });
});

describe("the rule of template length", () => {
  it("keeps three times the span, and not one more", async () => {
    deepStrictEqual(columns((await pair([first(1)], [second(201)])).lines, "flag tlen"), [
      "99 300",
      "147 -300",
    ]);
    const dropped = await pair([first(1)], [second(202)]);
    deepStrictEqual(flags(dropped), [77, 141]);
    strictEqual(dropped.summary.dropped.distantPairs, 1);
  });

  it("goes by the longer span", async () => {
    const short = first(1, { qseq: ONE.slice(0, 30) });
    deepStrictEqual(flags(await pair([short], [second(201)])), [99, 147]);
    deepStrictEqual(flags(await pair([short], [second(202)])), [77, 141]);
  });

  it("gives way to a maximum, of which 0 is none", async () => {
    deepStrictEqual(flags(await pair([first(1)], [second(51)], { maxTlen: 150 })), [99, 147]);
    deepStrictEqual(flags(await pair([first(1)], [second(52)], { maxTlen: 150 })), [77, 141]);
    deepStrictEqual(flags(await pair([first(1)], [second(9e6)], { maxTlen: 0 })), [99, 147]);
  });

  it("warns above 5% of the pairs, and not at 5%", async () => {
    const warningsOf = async (count) => {
      const names = Array.from({ length: count }, (_, i) => `p${i}`);
      const queries = names.flatMap((name, i) => [
        { name: `${name}/1`, hsps: [first(1)] },
        { name: `${name}/2`, hsps: [second(i === 0 ? 301 : 101)] },
      ]);
      const reads = [ONE, TWO].map((bases) => fastq(names.map((name) => [name, bases])));
      const inputs = { blast: table(queries), reference: dictionary({ chr: 1000 }), reads };
      return (await convertText(inputs, { columns: COLUMNS })).summary.warnings;
    };
    deepStrictEqual(await warningsOf(20), []);
    match(
      (await warningsOf(19))[0],
      /1 of 19 pairs.*size is 400.*--max-tlen 800 or --policy mapper/,
    );
  });
});

describe("the best candidate", () => {
  const best = async (firsts, seconds) =>
    columns((await pair(firsts, seconds)).primary, "rname pos");

  it("has the lowest sum of e-values, whatever its bits", async () => {
    deepStrictEqual(
      await best([first(1, { evalue: 2e-9, bits: 99 }), first(2, { evalue: 1e-9 })], [second(101)]),
      ["chr 2", "chr 101"],
    );
  });

  it("counts an unmapped mate as 0.5", async () => {
    const lone = first(7, { subject: "other", evalue: 0 });
    const against = (evalue) => best([first(1, { evalue: 0.25 }), lone], [second(101, { evalue })]);
    deepStrictEqual(await against(0.24), ["chr 1", "chr 101"]);
    deepStrictEqual(await against(0.26), ["other 7", "other 7"]);
  });

  it("goes to more bits on a tie, then to BLAST's order", async () => {
    const seconds = [second(102, { evalue: 0 }), second(101, { evalue: 0 })];
    const firsts = (bits) => [first(2, { evalue: 0 }), first(1, { evalue: 0, bits })];
    deepStrictEqual(await best(firsts(50.1), seconds), ["chr 1", "chr 102"]);
    deepStrictEqual(await best(firsts(50), seconds), ["chr 2", "chr 102"]);
  });

  it("is mate 1's where two lone mates tie", async () => {
    deepStrictEqual(await best([first(5, { subject: "other" })], [second(9)]), [
      "other 5",
      "other 5",
    ]);
  });
});

it("pairs as trying every combination does, under any limit", async () => {
  const side = fc.array(
    fc.record({
      pos: fc.integer({ min: 1, max: 1500 }),
      span: fc.integer({ min: 20, max: 100 }),
      reverse: fc.boolean(),
      evalue: fc.constantFrom(0, 0.125, 0.25),
      bits: fc.constantFrom(30, 40),
    }),
    { minLength: 1, maxLength: 30, size: "max" },
  );
  const limit = (max) => fc.option(fc.nat(max), { nil: undefined, freq: 2 });
  const property = fc.asyncProperty(
    side,
    side,
    limit(400),
    limit(4),
    async (ones, twos, maxTlen, maxSecondary) => {
      const fivePrime = ({ pos, span, reverse }) => reverse ? pos + span - 1 : pos;
      const kept = ones.flatMap((a) => twos.map((b) => [a, b])).filter(([a, b]) =>
        maxTlen === 0 ||
        Math.abs(fivePrime(a) - fivePrime(b)) + 1 <= (maxTlen ?? 3 * Math.max(a.span, b.span))
      ).sort(([a, b], [c, d]) =>
        a.evalue + b.evalue - c.evalue - d.evalue || c.bits + d.bits - a.bits - b.bits
      );
      const expected = kept.slice(0, (maxSecondary ?? Infinity) + 1).map(([a, b]) =>
        `${a.pos} ${b.pos}`
      );

      const hsps = (sides, bases) =>
        sides.map((one) => hsp({ ...one, qseq: bases.slice(0, one.span) }));
      const { lines, summary } = await pair(hsps(ones, ONE), hsps(twos, TWO), {
        maxTlen,
        maxSecondary,
      });
      deepStrictEqual(
        columns(lines.filter(({ flag }) => (flag & 0x44) === 0x40), "pos pnext"),
        expected,
      );
      strictEqual(summary.dropped.distantCombinations, ones.length * twos.length - kept.length);
      strictEqual(summary.dropped.surplusSecondaries, kept.length - expected.length);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 150 });
});
