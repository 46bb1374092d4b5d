import { deepStrictEqual } from "node:assert/strict";
import { it } from "node:test";
import { chainHits } from "../../../src/engine/alignment/whole/chaining/chain.ts";
import { exactHit } from "../../support/hits.ts";

const FIRST = exactHit({ start: 1001 });
/** The bits of each chain of `FIRST` and a second hit of 100 bases, at two bits a base. */
const bitsWith = (second, isSpliced = false) =>
  chainHits([FIRST, exactHit(second)], ({ columns }) => 2 * columns, isSpliced)
    .map(({ bits }) => Number(bits.toFixed(6)));

it("hits on one diagonal pay 0.01 bits for each base between them", () => {
  deepStrictEqual(bitsWith({ start: 1151, queryStart: 151 }), [400 - 50 * 0.01]);
});

it("overlapping bases count once", () => {
  deepStrictEqual(bitsWith({ start: 1081, queryStart: 81 }), [2 * 180]);
});

it("a gap costs 14 bits and a quarter for each base", () => {
  deepStrictEqual(bitsWith({ start: 1141, queryStart: 101 }), [400 - 14 - 40 / 4]);
});

it("an intron costs 8 bits and the logarithm of its length, and otherwise splits the read", () => {
  const exon = { start: 1101 + 4096, queryStart: 101 };
  deepStrictEqual(bitsWith(exon, true), [400 - 8 - 12]);
  deepStrictEqual(bitsWith(exon), [200, 200]);
});

it("hits out of order, on two strands or on two sequences stay apart", () => {
  for (const other of [{ start: 801 }, { reverse: true }, { reference: 1 }]) {
    deepStrictEqual(bitsWith({ start: 1101, queryStart: 101, ...other }), [200, 200]);
  }
});
