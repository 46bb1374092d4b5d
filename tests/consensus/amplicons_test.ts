/** Primer sites are paired into amplicons, whatever the primers are called. */

import { deepStrictEqual } from "node:assert/strict";
import { describe, it } from "node:test";
import { pairPrimers } from "../../src/consensus/primers/amplicons.ts";
import { withAmpliconNames } from "../../src/consensus/primers/primer_names.ts";
import { withSeeds } from "../support/libraries.ts";

/** Twelve ranges of about 400 bases, each of which starts `gap()` bases after the end of the last. */
function rangesOf(random, gap) {
  let end = 200;
  return Array.from({ length: 12 }, () => {
    const start = end + gap();
    return [start, end = start + random.integer(360, 430)];
  });
}

const tiled = (random) => rangesOf(random, () => -random.integer(60, 130));

/** `nameOf` gets the amplicon's number, F or R, and the position. `isFound` gets the index of a primer. */
function paired(ranges, nameOf, isFound = () => true) {
  const sites = ranges.flatMap(([start, end], i) => [
    { name: nameOf(i + 1, "F", start), start, end: start + 22, isReverse: false },
    { name: nameOf(i + 1, "R", end), start: end - 22, end, isReverse: true },
  ]);
  const found = withAmpliconNames(sites).map((primer) => ({ ...primer, primer })).filter((_, i) =>
    isFound(i)
  );
  return pairPrimers(found.sort((a, b) => a.start - b.start));
}

const extents = (amplicons) => amplicons.map(({ start, end }) => [start, end]);
const word = (side) => side === "F" ? "LEFT" : "RIGHT";
const unnamed = (_, __, position) => `oligo${position}`;

/** The name of a primer, and that of its amplicon. */
const NAMINGS = {
  "ARTIC's convention": [
    (n, side) => `SARS-CoV-2_400_${n}_${word(side)}_0`,
    (n) => `SARS-CoV-2_400_${n}`,
  ],
  "a gene F": [(n, side) => `RSV_F_${n}_${word(side)}`, (n) => `RSV_F_${n}`],
  "a letter after the number": [(n, side) => `hiv${n}${side}`, (n) => `hiv${n}`],
  "a number after the letter": [(n, side) => `amp_${side}${n}`, (n) => `amp_${n}`],
  "positions": [(_, side, position) => `HCV_${position}${side}`, String],
  "no convention": [unnamed, String],
  "a convention for some": [
    (n, side, position) => n % 4 ? `a${n}_${side}` : `oligo${position}`,
    (n) => n % 4 ? `a${n}` : `${n}`,
  ],
};

describe("pairing primers", () => {
  for (const [name, [primerName, ampliconName]] of Object.entries(NAMINGS)) {
    it(
      `gives the tiled amplicons from names with ${name}`,
      withSeeds((random) => {
        const ranges = tiled(random);
        const amplicons = paired(ranges, primerName);
        deepStrictEqual(extents(amplicons), ranges);
        deepStrictEqual(
          amplicons.map(({ name }) => name),
          ranges.map((_, i) => ampliconName(i + 1)),
        );
      }),
    );
  }

  it(
    "gives amplicons that do not overlap",
    withSeeds((random) => {
      const ranges = rangesOf(random, () => random.integer(50, 2000));
      deepStrictEqual(extents(paired(ranges, unnamed)), ranges);
    }),
  );

  it(
    "loses only the amplicon of a primer that was not found",
    withSeeds((random) => {
      const ranges = tiled(random);
      for (const nameOf of [unnamed, NAMINGS["ARTIC's convention"][0]]) {
        for (let lost = 0; lost < 2 * ranges.length; lost++) {
          deepStrictEqual(
            extents(paired(ranges, nameOf, (i) => i !== lost)),
            ranges.toSpliced(lost >> 1, 1),
            `primer ${lost}`,
          );
        }
      }
    }),
  );

  it("makes one amplicon of alternative primers", () => {
    const amplicons = paired([[100, 500], [150, 470]], (n, side) => `amp_7_${word(side)}_alt${n}`);
    deepStrictEqual(amplicons, [{
      name: "amp_7",
      start: 100,
      end: 500,
      insert: { start: 172, end: 448 },
    }]);
  });
});
