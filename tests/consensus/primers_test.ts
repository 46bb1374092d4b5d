/** Primers are trimmed by position, in every kind of amplicon library. */

import { deepStrictEqual, doesNotMatch, match, strictEqual } from "node:assert/strict";
import { describe, it } from "node:test";
import {
  ampliconFragments,
  assertAgrees,
  assertNear,
  assertOnlyCovered,
  consensusOf,
  illuminaPairs,
  nanoporeReads,
  PRIMER_LENGTH,
  primerFasta,
  sampleWithMutatedPrimerSites,
  shotgunPairs,
  substituted,
  tiledScheme,
  withSeeds,
} from "../support/libraries.ts";
import { needs } from "../support/programs.ts";

/** The layout of the scheme, and how its PCR products become reads. */
const LIBRARIES = {
  "whole amplicons": [{}, illuminaPairs],
  "tagmented amplicons, which lose their outermost bases": [
    { size: 300, step: 200 },
    (random, amplicons) =>
      illuminaPairs(
        random,
        amplicons.flatMap((bases) => {
          const cut = random.integer(100, 190);
          return [
            bases.slice(random.integer(0, 13), cut),
            bases.slice(cut, -random.integer(1, 13)),
          ];
        }),
      ),
  ],
  "single reads that run through the far primer into the adapter": [
    { size: 130, step: 75 },
    (random, amplicons) => illuminaPairs(random, amplicons).map(([read]) => read),
  ],
  "nanopore reads with a barcode before the primer": [
    { size: 300, step: 200 },
    (random, amplicons) => nanoporeReads(random, amplicons, { errors: 0.06, barcoded: true }),
  ],
};

describe("consensus --primers", needs("blastn"), () => {
  for (const [name, [layout, sequenced]] of Object.entries(LIBRARIES)) {
    it(
      `calls the sample's bases under the primers of ${name}`,
      withSeeds(async (random) => {
        const { reference, genome, scheme, fragments, sites } = sampleWithMutatedPrimerSites(
          random,
          layout,
        );
        const { sequences, genomes, said } = await consensusOf(
          { v: reference },
          sequenced(random, fragments),
          { primers: primerFasta(scheme) },
        );
        assertAgrees(sequences.v, genome.slice(PRIMER_LENGTH, -PRIMER_LENGTH), { unknown: 2 });
        deepStrictEqual(genomes[0].differences.map(({ position }) => position - 1), sites);
        deepStrictEqual(genomes[0].mixedSites, []);
        doesNotMatch(said, /primers/);
      }),
    );
  }

  it(
    "trims a primer with read errors, so that a site beside a dropout is N",
    withSeeds(async (random) => {
      const reference = random.bases(1900);
      const scheme = tiledScheme(reference, { size: 400, step: 300 });
      const [besideDropout, besideWeak] = [2, 4].map((i) => scheme[i].start + 12);
      const genome = substituted(reference, besideDropout, besideWeak);
      const fragments = ampliconFragments(scheme, genome, (i) => [120, 0, 120, 20, 120, 120][i]);
      const { sequences, genomes } = await consensusOf(
        { v: reference },
        nanoporeReads(random, fragments),
        { primers: primerFasta(scheme), pads: true },
      );
      assertOnlyCovered(sequences.v, genome, [[24, 376], [624, 1876]], 0);
      deepStrictEqual(
        genomes[0].unknownReasons.map(({ start, end, reason }) => [start, end, reason]),
        [
          [1, 24, "primer only"],
          [377, 400, "primer only"],
          [401, 600, "low depth"],
          [601, 624, "primer only"],
          [1877, 1900, "primer only"],
        ],
      );
    }),
  );

  it(
    "gives the place and the depth of each amplicon, and marks those that failed",
    withSeeds(async (random) => {
      const genome = random.bases(1330);
      const scheme = tiledScheme(genome);
      const depths = [40, 3, 150, 2, 25, 0, 900];
      const pairs = illuminaPairs(random, ampliconFragments(scheme, genome, (i) => depths[i]), {
        errors: 0,
      });
      const { genomes: [{ amplicons }] } = await consensusOf({ v: genome }, pairs, {
        primers: primerFasta(scheme),
        pads: true,
      });
      deepStrictEqual(
        amplicons.map(({ name, start, end, hasFailed }) => [name, start, end, hasFailed]),
        scheme.map(({ name, start, end }, i) => [name, start + 1, end, depths[i] < 3]),
      );
      deepStrictEqual(amplicons.slice(0, -1).map(({ depth }) => depth), depths.slice(0, -1));
      // The deepest one is downsampled, so its depth is an estimate.
      assertNear(amplicons.at(-1).depth, 900, 150);
    }),
  );

  it(
    "finds the primers of a scheme that was designed on a relative",
    withSeeds(async (random) => {
      const { reference, genome, scheme, fragments } = sampleWithMutatedPrimerSites(random);
      const relative = random.bases(70) + random.mutate(reference, 0.12, 0.004) + random.bases(70);
      const { sequences } = await consensusOf({ v: relative }, illuminaPairs(random, fragments), {
        primers: primerFasta(scheme),
      });
      strictEqual(sequences.v, genome.slice(PRIMER_LENGTH, -PRIMER_LENGTH));
    }),
  );

  it(
    "warns of the wrong scheme and of amplicons without one, and of nothing else",
    withSeeds(async (random) => {
      const genome = random.bases(1690);
      const reference = { v: random.mutate(genome, 0.01) };
      const [right, wrong] = [0, 110].map((first) => tiledScheme(genome, { first }));
      const pairs = illuminaPairs(random, ampliconFragments(right, genome, 30));
      const saidWith = async (scheme) =>
        (await consensusOf(reference, pairs, { primers: scheme && primerFasta(scheme) })).said;
      match(await saidWith(wrong), /the primers do not fit the reads: 100% of the amplicon ends/);
      match(await saidWith(undefined), /the reads look like amplicons, but no primers were given/);
      strictEqual(await saidWith(right), "");
      strictEqual((await consensusOf(reference, shotgunPairs(random, genome, 40))).said, "");
    }),
  );
});
