/** The order of the sequence, its copy numbers and its long deletions follow the reads. */

import { deepStrictEqual, match, ok, strictEqual } from "node:assert/strict";
import { describe, it } from "node:test";
import { genbank } from "../support/genes.ts";
import {
  assertAgrees,
  assertNear,
  assertOnlyCovered,
  consensusOf,
  copies,
  nanoporeReads,
  shotgunPairs,
  shuffled,
  substituted,
  withSeeds,
} from "../support/libraries.ts";
import { needs } from "../support/programs.ts";
import { reverseComplement } from "../support/random.ts";

/** A genome in which a join of `from` to `to` has no microhomology, and so only one position. */
function genomeWithJunction(random, length, from, to) {
  const bases = [...random.bases(length)];
  bases.splice(from - 3, 6, ..."ACAACA");
  bases.splice(to - 3, 6, ..."GTGGTG");
  return bases.join("");
}

describe("consensus and the structure of the genome", needs("blastn"), () => {
  for (const [name, from, to] of [["defective genome", 600, 2400], ["subgenomic RNA", 70, 2400]]) {
    it(
      `keeps the full length beside a commoner ${name}, and reports the junction`,
      withSeeds(async (random) => {
        const genome = genomeWithJunction(random, 3000, from, to);
        const short = genome.slice(0, from) + genome.slice(to);
        const pairs = shuffled(random, [
          ...shotgunPairs(random, genome, 40),
          ...shotgunPairs(random, short, 120),
        ]);
        const { sequences, genomes: [{ junctions }], said } = await consensusOf({
          v: random.mutate(genome, 0.02),
        }, pairs);
        strictEqual(sequences.v, genome);
        deepStrictEqual(junctions.map(({ from, to, isInverted }) => [from, to, isInverted]), [[
          from,
          to + 1,
          false,
        ]]);
        assertNear(junctions[0].share, 120 / 160, 0.15);
        match(
          said,
          new RegExp(
            `^v has reads that jump between consensus positions: from ${from} to ${
              to + 1
            } \\(\\d\\d%`,
          ),
        );
      }),
    );
  }

  it(
    "applies a long deletion that all reads have, lists it and warns",
    withSeeds(async (random) => {
      const reference = genomeWithJunction(random, 6000, 1800, 4200);
      const genome = reference.slice(0, 1800) + reference.slice(4200);
      const { sequences, genomes, warnings } = await consensusOf(
        { v: reference },
        shotgunPairs(random, genome, 50),
      );
      strictEqual(sequences.v, genome);
      const [{ differences, completeness, junctions }] = genomes;
      deepStrictEqual(differences, [{
        position: 1801,
        from: reference.slice(1800, 4200),
        to: "",
        effects: [],
      }]);
      deepStrictEqual([completeness, junctions], [100, []]);
      deepStrictEqual(warnings, [
        "v has a long deletion relative to reference v: 2400 bases at 1801",
      ]);
    }),
  );

  const REPEATS = [["pairs", 30, 2, 3], ["pairs", 30, 3, 2], ["long reads", 60, 3, 5], [
    "long reads",
    40,
    4,
    5,
  ], ["long reads", 50, 5, 2]];
  for (const [kind, size, inReference, inSample] of REPEATS) {
    it(
      `gives ${inSample} copies of ${size} bases for the reference's ${inReference}, from ${kind}`,
      withSeeds(async (random) => {
        const [left, unit, right] = [600, size, 600].map((length) => random.bases(length));
        const genome = left + unit.repeat(inSample) + right;
        const v = random.mutate(left, 0.02) + unit.repeat(inReference) + random.mutate(right, 0.02);
        const reads = kind === "pairs"
          ? shotgunPairs(random, genome, 60)
          : nanoporeReads(random, copies(40, [genome]));
        const { sequences, genomes } = await consensusOf({ v }, reads);
        assertAgrees(sequences.v, genome, { slack: 10 });
        deepStrictEqual(genomes[0].unspannedRepeats, []);
      }),
    );
  }

  it(
    "names a tandem repeat that no pair spans",
    withSeeds(async (random) => {
      const genome = random.bases(600) + random.bases(80).repeat(8) + random.bases(600);
      const { sequences, genomes: [{ unspannedRepeats }], said } = await consensusOf(
        { v: genome },
        shotgunPairs(random, genome, 50),
      );
      strictEqual(sequences.v, genome);
      strictEqual(unspannedRepeats.length, 1);
      assertNear(unspannedRepeats[0].start, 601, 10);
      assertNear(unspannedRepeats[0].end, 1240, 10);
      match(
        said,
        /v has a tandem repeat at consensus positions (59|60)\d-12[34]\d that no read or pair spans/,
      );
    }),
  );

  it(
    "inverts a stretch that the reads have the other way round",
    withSeeds(async (random) => {
      const [left, middle, right] = [900, 500, 900].map((length) => random.bases(length));
      const genome = left + reverseComplement(middle) + right;
      const { sequences, genomes } = await consensusOf({
        v: random.mutate(left + middle + right, 0.02),
      }, shotgunPairs(random, genome, 50));
      strictEqual(sequences.v, genome);
      deepStrictEqual(genomes[0].junctions, []);
    }),
  );

  it(
    "starts a circle where its reference starts, and not at a gap in coverage",
    withSeeds(async (random) => {
      const genome = random.bases(2400);
      const reference = genbank(substituted(random.mutate(genome, 0.03), 2), [], "circular");
      const pairs = shotgunPairs(random, genome.slice(1400) + genome.slice(0, 1100), 40);
      const { genomes: [{ detail, unknownReasons }], said } = await consensusOf(reference, pairs);
      assertOnlyCovered(detail.bases, genome, [[0, 1100], [1400, 2400]], 10);
      ok(detail.isCircle);
      deepStrictEqual(unknownReasons.map(({ reason }) => reason), ["low depth"]);
      match(said, /has 3\d\d N in 1 place/);
    }),
  );

  it(
    "marks an insertion whose middle has no reads as unresolved, and does not close it up",
    withSeeds(async (random) => {
      const [left, head, tail, right] = [800, 200, 200, 800].map((length) => random.bases(length));
      const pairs = [left + head, tail + right].flatMap((bases) => shotgunPairs(random, bases, 50));
      const { sequences, genomes, said } = await consensusOf({
        v: random.mutate(left + right, 0.02),
      }, pairs);
      deepStrictEqual(sequences.v.split(/N+/), [left + head, tail + right]);
      deepStrictEqual(genomes[0].unknownReasons.map(({ start, reason }) => [start, reason]), [[
        1001,
        "unresolved",
      ]]);
      match(said, /v could not be assembled at consensus positions 1001-\d+/);
    }),
  );

  it(
    "starts a circle at its origin when reads extend only one of its ends",
    withSeeds(async (random) => {
      const genome = random.bases(2000);
      const file = `LOCUS       v 2000 bp DNA circular\nORIGIN\n 1 ${
        random.mutate(genome, 0.03)
      }\n//\n`;
      for (const [before, after] of [[200, 500], [500, 200]]) {
        const reads = Array(5).fill(genome.slice(-before) + genome.slice(0, after));
        const { sequences } = await consensusOf(file, reads);
        assertOnlyCovered(sequences.v, genome, [[0, after], [2000 - before, 2000]], 5);
      }
    }),
  );
});
