import { deepStrictEqual } from "node:assert/strict";
import { it } from "node:test";
import * as fc from "fast-check";
import { Pileup } from "../../src/pileup/pileup.ts";
import { Random } from "../support/random.ts";

it("depths and mismatches are those of a plain count", () => {
  fc.assert(
    fc.property(fc.integer(), (seed) => {
      const random = new Random(seed);
      const pileup = new Pileup();
      const expected = Array.from({ length: 1500 }, () => [0, 0]);
      for (let i = 0; i < 20; i++) {
        const [position, before, after] = [0, 1, 2].map(() => random.integer(1, 400));
        const bases = new TextEncoder().encode(`${"A".repeat(before)}C${"A".repeat(after)}`);
        const cigar = Uint32Array.of(16 * before + 7, 16 + 8, 16 * after + 7);
        pileup.add({ reference: 3, position, cigar, bases, reliability: bases.map(() => i % 2) });
        for (let at = position; at < position + bases.length; at++) expected[at][0]++;
        expected[position + before][1] += i % 2;
      }
      const found = expected.map((_, position) => pileup.columnAt(3, position));
      deepStrictEqual(
        found.map(({ depth, reliableCounts }) => [depth, reliableCounts[1]]),
        expected,
      );
    }),
    { seed: 1, numRuns: 30 },
  );
});
