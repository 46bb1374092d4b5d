/** Which sequences a panel of references gives, and their names. */

import { deepStrictEqual, strictEqual } from "node:assert/strict";
import { describe, it } from "node:test";
import {
  assertAgrees,
  assertOnlyCovered,
  consensusOf,
  copies,
  nanoporeReads,
  shotgunPairs,
  shuffled,
  withSeeds,
} from "../support/libraries.ts";
import { needs } from "../support/programs.ts";

describe("consensus with a panel", needs("blastn"), () => {
  it(
    "gives each of eight segments that start and end alike",
    withSeeds(async (random) => {
      const [tail, head, foot] = [12, 12, 13].map((length) => random.bases(length));
      const inserts = [1200, 1200, 1100, 900, 800, 700, 600, 450].map((length) =>
        random.bases(length)
      );
      const panel = Object.fromEntries(
        inserts.map((bases, i) => [`s${i + 1}`, head + random.mutate(bases, 0.05) + foot]),
      );
      const amplicons = inserts.map((bases) => tail + head + bases + foot + tail);
      const { sequences } = await consensusOf(panel, nanoporeReads(random, copies(40, amplicons)));
      deepStrictEqual(Object.keys(sequences).sort(), Object.keys(panel));
      amplicons.forEach((bases, i) => assertAgrees(sequences[`s${i + 1}`], bases, { slack: 25 }));
    }),
  );

  it(
    "names the result after the nearest of 300 relatives, not the nearest in the deepest part",
    withSeeds(async (random) => {
      const genome = random.bases(1500);
      const panel = Object.fromEntries(
        Array.from({ length: 300 }, (_, i) => [`r${i}`, random.mutate(genome, 0.04)]),
      );
      panel.r50 = genome.slice(0, 500) + random.mutate(genome.slice(500), 0.06);
      panel.r250 = random.mutate(genome, 0.008);
      const pairs = [
        ...shotgunPairs(random, genome, 30),
        ...shotgunPairs(random, genome.slice(0, 400), 250),
      ];
      const { sequences } = await consensusOf(panel, shuffled(random, pairs));
      deepStrictEqual(Object.keys(sequences), ["r250"]);
      assertAgrees(sequences.r250, genome, { slack: 10 });
    }),
  );

  it(
    "reads an alignment with gaps, and headers that share their first word",
    withSeeds(async (random) => {
      const genome = random.bases(1200);
      const pairs = shotgunPairs(random, genome, 50);
      const withInsert = (insert) => genome.slice(0, 500) + insert + genome.slice(500);
      const aligned = await consensusOf({
        far: random.mutate(withInsert("GATTAC"), 0.1),
        near: withInsert("------"),
      }, pairs);
      deepStrictEqual(aligned.sequences, { near: genome });
      deepStrictEqual([aligned.genomes[0].referenceLength, aligned.genomes[0].differences], [
        1200,
        [],
      ]);
      const { sequences } = await consensusOf({
        "B/Hong Kong/5/1972": random.mutate(genome, 0.1),
        "B/Hong Kong/330/2001": random.mutate(genome, 0.01),
      }, pairs);
      deepStrictEqual(sequences, { "B/Hong_Kong/330/2001": genome });
    }),
  );

  it(
    "gives one sequence for a recombinant of two references",
    withSeeds(async (random) => {
      const parts = [900, 600, 900].map((length) => random.bases(length));
      const first = parts.join("");
      const second = parts.map((bases, i) => random.mutate(bases, i === 1 ? 0.1 : 0.5)).join("");
      const recombinant = first.slice(0, 1200) + second.slice(1200);
      const { genomes } = await consensusOf(
        { first: random.mutate(first, 0.02), second: random.mutate(second, 0.02) },
        shotgunPairs(random, recombinant, 40),
      );
      strictEqual(genomes.length, 1);
      assertAgrees(genomes[0].detail.bases, recombinant, { slack: 10 });
    }),
  );

  it(
    "gives a viroid of 250 bases beside a virus",
    withSeeds(async (random) => {
      const [virus, viroid] = [random.bases(2000), random.bases(250)];
      const { sequences } = await consensusOf(
        { virus: random.mutate(virus, 0.03), viroid: random.mutate(viroid, 0.03) },
        [
          ...shotgunPairs(random, virus, 50),
          ...shotgunPairs(random, viroid, 60, { size: 180, spread: 50 }),
        ],
      );
      deepStrictEqual(sequences, { virus, viroid });
    }),
  );

  it(
    "gives a minor strain N where it has no reads, and not the major strain's bases",
    withSeeds(async (random) => {
      const parts = [1000, 700, 1000].map((length) => random.bases(length));
      const major = parts.join("");
      const minor = parts.map((bases, i) => random.mutate(bases, i === 1 ? 0.03 : 0.1)).join("");
      const covered = [[0, 1100], [1600, 2700]];
      const pairs = [
        ...shotgunPairs(random, major, 70),
        ...covered.flatMap((range) => shotgunPairs(random, minor.slice(...range), 20)),
      ];
      // In the conserved part, the major strain is nearer to the other reference than to its own.
      const panel = { major: random.mutate(major, 0.06), minor: random.mutate(minor, 0.01) };
      const { sequences } = await consensusOf(panel, shuffled(random, pairs), { pads: true });
      deepStrictEqual(Object.keys(sequences).sort(), ["major", "minor"]);
      strictEqual(sequences.major, major);
      assertOnlyCovered(sequences.minor, minor, covered, 40);
    }),
  );
});
