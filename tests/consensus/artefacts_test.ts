/** Artefacts of the library never become bases of the consensus. */

import { deepStrictEqual, match, ok, strictEqual } from "node:assert/strict";
import { describe, it } from "node:test";
import {
  ampliconFragments,
  assertAgrees,
  assertOnlyCovered,
  consensusOf,
  copies,
  foldedBack,
  illuminaPairs,
  nanoporeReads,
  primerFasta,
  shotgunFragments,
  shotgunPairs,
  tiledScheme,
  withChimeras,
  withSeeds,
} from "../support/libraries.ts";
import { needs } from "../support/programs.ts";

describe("consensus and artefacts of the library", needs("blastn"), () => {
  it(
    "grows neither into barcodes nor into the other amplicons of a chimera",
    withSeeds(async (random) => {
      const genome = random.bases(1900);
      const amplicons = ampliconFragments(
        tiledScheme(genome, { size: 400, step: 300 }),
        genome,
        70,
      );
      const reads = nanoporeReads(random, withChimeras(random, amplicons, 0.08), {
        errors: 0.05,
        barcoded: true,
      });
      const { sequences, genomes } = await consensusOf({ v: random.mutate(genome, 0.01) }, reads);
      assertAgrees(sequences.v, genome, { slack: 10, unknown: 3 });
      deepStrictEqual(genomes[0].junctions, []);
    }),
  );

  for (const hasPrimers of [false, true]) {
    it(
      `does not close a dropout with a stray PCR product, ${
        hasPrimers ? "with" : "without"
      } primers`,
      withSeeds(async (random) => {
        const genome = random.bases(3080);
        const scheme = tiledScheme(genome, { size: 280, step: 200 });
        const fragments = ampliconFragments(scheme, genome, (i) => i >= 6 && i <= 9 ? 0 : 50);
        // The amplicons that worked end at 1280 and start at 2000, and so run past the stray join.
        const stray = genome.slice(1200, 1265) + genome.slice(2015, 2080);
        const { sequences, genomes, said } = await consensusOf(
          { v: random.mutate(genome, 0.02) },
          illuminaPairs(random, [...fragments, ...copies(5, [stray])]),
          { primers: hasPrimers ? primerFasta(scheme) : undefined, pads: true },
        );
        // The stray product has the sample's bases at the primer sites of its neighbours.
        const covered = hasPrimers ? [[24, 1265], [2015, 3056]] : [[0, 1280], [2000, 3080]];
        assertOnlyCovered(sequences.v, genome, covered, 10);
        deepStrictEqual(
          genomes[0].differences.filter(({ from, to }) => from.length !== to.length),
          [],
        );
        match(said, /v has \d+ N in \d places?: [78]\d\d below the minimum depth/);
      }),
    );
  }

  it(
    "does not extend an end or enter a gap with fold-backs",
    withSeeds(async (random) => {
      const genome = random.bases(2400);
      const covered = [[0, 1000], [1400, 2400]];
      const fragments = covered.flatMap(([start, end]) => [
        ...shotgunFragments(random, genome.slice(start, end), 40),
        ...Array.from(
          { length: 5 },
          () =>
            foldedBack(genome.slice(end - random.integer(85, 110), end), random.integer(45, 65)),
        ),
      ]);
      const { sequences } = await consensusOf(
        { v: random.mutate(genome, 0.03) },
        illuminaPairs(random, fragments),
        { pads: true },
      );
      assertOnlyCovered(sequences.v, genome, covered, 10);
    }),
  );

  const WORKED = {
    "most amplicons work": (i) => i < 8 || i > 11,
    "few amplicons work": (i) => [0, 1, 10, 11, 19].includes(i),
  };
  for (const [name, hasWorked] of Object.entries(WORKED)) {
    it(
      `keeps the adapter of single reads out of ends and dropouts where ${name}`,
      withSeeds(async (random) => {
        const genome = random.bases(1630);
        const scheme = tiledScheme(genome, { size: 110, step: 80 }).filter((_, i) => hasWorked(i));
        const reads = illuminaPairs(random, ampliconFragments(scheme, genome, 40)).map(([read]) =>
          read
        );
        const { sequences } = await consensusOf({ v: random.mutate(genome, 0.02) }, reads, {
          pads: true,
        });
        assertOnlyCovered(sequences.v, genome, scheme.map(({ start, end }) => [start, end]), 12);
      }),
    );
  }

  it(
    "extends a provirus into its host by at most --max-extension, and warns",
    withSeeds(async (random) => {
      const [left, virus, right] = [1400, 1500, 1400].map((length) => random.bases(length));
      const reference = { v: random.mutate(virus, 0.03) };
      const pairs = shotgunPairs(random, left + virus + right, 25);
      for (const [maxExtension, limit] of [[undefined, 1000], [200, 200], [0, 0]]) {
        const { sequences, said } = await consensusOf(reference, pairs, { maxExtension });
        strictEqual(
          sequences.v,
          left.slice(1400 - limit) + virus + right.slice(0, limit),
          `limit ${limit}`,
        );
        match(said, new RegExp(`v was extended as far as allowed \\(${limit} bases`));
      }
      const { sequences, warnings } = await consensusOf(reference, pairs, { maxExtension: 2000 });
      assertAgrees(sequences.v, left + virus + right, { slack: 10 });
      deepStrictEqual(warnings, []);
    }),
  );

  it(
    "does not grow from a short match into the host",
    withSeeds(async (random) => {
      const virus = random.bases(2000);
      const host = random.bases(1200) + virus.slice(0, 120) + random.bases(1200);
      const { sequences: { v = "" }, said } = await consensusOf(
        { v: random.mutate(virus, 0.03) },
        shotgunPairs(random, host, 25),
      );
      ok(v.length <= 135 && host.includes(v), `${v.length} bases`);
      match(said, /there is no consensus|v is only [56](\.\d)?% complete/);
    }),
  );
});
