/** Which allele is called, and why a base is N. */

import { deepStrictEqual, match, strictEqual } from "node:assert/strict";
import { describe, it } from "node:test";
import {
  ampliconFragments,
  assertAgrees,
  assertNear,
  assertOnlyCovered,
  consensusOf,
  copies,
  illuminaPairs,
  nanoporeReads,
  noisyRead,
  shotgunPairs,
  shuffled,
  substituted,
  tiledScheme,
  withSeeds,
} from "../support/libraries.ts";
import { needs } from "../support/programs.ts";
import { reverseComplement } from "../support/random.ts";

/** Error-free pairs that cover each base of a sequence of under 300 bases with this many fragments. */
const exactPairs = (random, bases, count) =>
  illuminaPairs(random, copies(count, [bases]), { errors: 0 });
const withUnknown = (bases, position) => `${bases.slice(0, position)}N${bases.slice(position + 1)}`;

describe("consensus calls", needs("blastn"), () => {
  it(
    "the better base of overlapping mates, and counts them once",
    withSeeds(async (random) => {
      const genome = random.bases(1050);
      const sites = [270, 575, 880];
      const miscalled = substituted(genome, ...sites);
      const pairs = tiledScheme(genome, { size: 150, step: 100 }).flatMap(({ start, end }) => {
        const qualities = Array.from(
          { length: 150 },
          (_, i) => sites.includes(end - 1 - i) ? "#" : "5",
        ).join("");
        const poor = { bases: reverseComplement(miscalled.slice(start, end)), qualities };
        return Array(20).fill([genome.slice(start, end), poor]);
      });
      const { sequences, genomes: [{ mixedSites, detail }] } = await consensusOf({
        v: random.mutate(genome, 0.02),
      }, pairs);
      strictEqual(sequences.v, genome);
      deepStrictEqual(mixedSites, []);
      deepStrictEqual(sites.map((site) => detail.depths[site]), [20, 20, 20]);
    }),
  );

  it(
    "N where all bases have quality 2",
    withSeeds(async (random) => {
      const genome = random.bases(1600);
      const covered = [[0, 800], [860, 1600]];
      const good = covered.flatMap((range) => shotgunPairs(random, genome.slice(...range), 30))
        .flat();
      const miscalled = random.mutate(genome.slice(800, 860), 0.1);
      const poor = Array.from({ length: 4 }, () => ({
        bases: genome.slice(710, 800) + random.mutate(miscalled, 0.05),
        qualities: "I".repeat(90) + "#".repeat(60),
      }));
      const { sequences } = await consensusOf({ v: random.mutate(genome, 0.02) }, [
        ...good,
        ...poor,
      ], { pads: true });
      assertOnlyCovered(sequences.v, genome, covered, 10);
    }),
  );

  it(
    "N for low quality, not for low depth, where enough reads have the base at quality 2",
    withSeeds(async (random) => {
      const genome = random.bases(300);
      const reads = Array(8).fill({
        bases: genome,
        qualities: "I".repeat(140) + "#".repeat(10) + "I".repeat(150),
      });
      const { sequences, genomes } = await consensusOf({ v: genome }, reads);
      strictEqual(sequences.v, genome.slice(0, 140) + "N".repeat(10) + genome.slice(150));
      deepStrictEqual(genomes[0].unknownReasons, [{ start: 141, end: 150, reason: "low quality" }]);
    }),
  );

  it(
    "a base at --min-depth, and N below it",
    withSeeds(async (random) => {
      const genome = random.bases(840);
      const pairs = [10, 4, 10].flatMap((count, i) =>
        exactPairs(random, genome.substr(280 * i, 280), count)
      );
      strictEqual((await consensusOf({ v: genome }, pairs, { minDepth: 4 })).sequences.v, genome);
      const { genomes } = await consensusOf({ v: genome }, pairs, { minDepth: 5 });
      deepStrictEqual(genomes[0].unknownReasons, [{ start: 281, end: 560, reason: "low depth" }]);
      strictEqual(genomes[0].completeness, 66.6);
    }),
  );

  it(
    "the commonest of two overlapping deletions, and not their overlap",
    withSeeds(async (random) => {
      const [left, right] = [random.bases(500) + "T", "G" + random.bases(500)];
      const pairs = [["TA", 80], ["AC", 65], ["ACGTA", 55]].flatMap(([allele, count]) =>
        Array.from({ length: count }, () => {
          const start = random.integer(390, 470);
          return (left + allele + right).slice(start, start + 320);
        }).map((fragment) => [fragment.slice(0, 150), reverseComplement(fragment).slice(0, 150)])
          .map((mates, i) => i % 2 ? mates : mates.reverse())
      );
      const flanks = [left, right].flatMap((bases) => shotgunPairs(random, bases, 30));
      const { sequences } = await consensusOf({ v: left + "ACGTA" + right }, [...pairs, ...flanks]);
      strictEqual(sequences.v, left + "TA" + right);
    }),
  );

  it(
    "no insertion of 30 bases that a minority of shotgun reads have",
    withSeeds(async (random) => {
      const genome = random.bases(1200);
      const variant = genome.slice(0, 600) + random.bases(30) + genome.slice(600);
      const pairs = shuffled(random, [
        ...shotgunPairs(random, genome, 130),
        ...shotgunPairs(random, variant, 70),
      ]);
      const { sequences, genomes: [{ mixedSites }] } = await consensusOf({
        v: random.mutate(genome, 0.02),
      }, pairs);
      strictEqual(sequences.v, genome);
      deepStrictEqual(mixedSites.map(({ major, minor }) => minor.length - major.length), [30]);
      assertNear(mixedSites[0].position, 600, 10);
    }),
  );

  it(
    "no insertion that a minority have near the start of an amplicon",
    withSeeds(async (random) => {
      const genome = random.bases(970);
      const site = 368;
      const inserted = random.pick(
        [..."ACGT"].filter((base) => !genome.slice(site - 1, site + 1).includes(base)),
      );
      const scheme = tiledScheme(genome);
      const variants = scheme.map(({ start, end }) =>
        start < site && site < end
          ? genome.slice(start, site) + inserted + genome.slice(site, end)
          : genome.slice(start, end)
      );
      const pairs = illuminaPairs(random, [
        ...ampliconFragments(scheme, genome, 39),
        ...copies(21, variants),
      ]);
      const { sequences, genomes: [{ mixedSites }] } = await consensusOf({
        v: random.mutate(genome, 0.02),
      }, pairs);
      strictEqual(sequences.v, genome);
      deepStrictEqual(mixedSites.map(({ position, major, minor }) => [position, major, minor]), [[
        site,
        "",
        inserted,
      ]]);
      assertNear(mixedSites[0].minorShare, 0.35, 0.05);
    }),
  );

  it(
    "N where one strand contradicts the other",
    withSeeds(async (random) => {
      const genome = random.bases(800);
      const modified = substituted(genome, 400);
      const noisyBut = (bases) =>
        noisyRead(random, bases.slice(0, 394), 0.02).bases + bases.slice(394, 406) +
        noisyRead(random, bases.slice(406), 0.02).bases;
      const forward = [...copies(34, [modified]), genome, genome].map(noisyBut);
      const reverse = copies(24, [genome]).map(noisyBut).map(reverseComplement);
      const reads = shuffled(random, [...forward, ...reverse]).map((bases) =>
        noisyRead(random, bases, 0)
      );
      const { sequences, genomes } = await consensusOf({ v: genome }, reads);
      strictEqual(sequences.v, withUnknown(genome, 400));
      deepStrictEqual(genomes[0].unknownReasons, [{
        start: 401,
        end: 401,
        reason: "strands disagree",
      }]);
    }),
  );

  it(
    "N at a tie, whichever allele the reference has",
    withSeeds(async (random) => {
      const first = random.bases(280);
      const strains = [first, substituted(first, 100)];
      const pairs = strains.flatMap((strain) => exactPairs(random, strain, 10));
      for (const v of strains) {
        const { sequences, genomes, said } = await consensusOf({ v }, pairs);
        strictEqual(sequences.v, withUnknown(first, 100));
        deepStrictEqual(genomes[0].unknownReasons, [{ start: 101, end: 101, reason: "tie" }]);
        deepStrictEqual(genomes[0].differences, []);
        match(said, /v has 1 N in 1 place: 1 with equal support for two alleles/);
      }
    }),
  );

  it(
    "the majority at a mixed site, and reports a second allele from 20%",
    withSeeds(async (random) => {
      const genome = random.bases(240);
      // Both mates cover the site, so each allele is on both strands.
      const minor = substituted(genome, 120);
      for (const count of [7, 8, 12, 19]) {
        const pairs = [
          ...exactPairs(random, genome, 40 - count),
          ...exactPairs(random, minor, count),
        ];
        const { sequences, genomes } = await consensusOf({ v: minor }, pairs);
        strictEqual(sequences.v, genome);
        const site = {
          position: 121,
          major: genome[120],
          minor: minor[120],
          minorShare: count / 40,
          depth: 40,
        };
        deepStrictEqual(genomes[0].mixedSites, count < 8 ? [] : [site]);
      }
    }),
  );

  it(
    "a piece of the genome with a warning that gives its share, and the whole without",
    withSeeds(async (random) => {
      const genome = random.bases(6000);
      const reference = { v: substituted(genome, 1000, 3100, 3200, 5000) };
      const piece = await consensusOf(
        reference,
        shotgunPairs(random, genome.slice(3000, 3300), 60),
      );
      strictEqual(piece.sequences.v, genome.slice(3000, 3300));
      strictEqual(piece.genomes[0].completeness, 5);
      match(piece.said, /^v is only 5% complete/);
      const whole = await consensusOf(reference, shotgunPairs(random, genome, 30));
      assertAgrees(whole.sequences.v, genome, { slack: 10 });
      deepStrictEqual(whole.warnings, []);
    }),
  );

  it(
    "N where two copies of a repeat differ and no fragment tells them apart",
    withSeeds(async (random) => {
      const [left, repeat, middle, right] = [400, 1100, 400, 400].map((length) =>
        random.bases(length)
      );
      const withSecondCopy = (copy) => left + repeat + middle + copy + right;
      const pairs = shotgunPairs(random, withSecondCopy(substituted(repeat, 550)), 60);
      const { sequences, genomes } = await consensusOf({ v: withSecondCopy(repeat) }, pairs);
      strictEqual(sequences.v, withUnknown(withUnknown(withSecondCopy(repeat), 950), 2450));
      deepStrictEqual(
        genomes[0].unknownReasons,
        [951, 2451].map((start) => ({ start, end: start, reason: "repeat" })),
      );
    }),
  );

  it(
    "the true length of homopolymers that most noisy reads shorten",
    withSeeds(async (random) => {
      const run = (base) => `C${base.repeat(7)}G`;
      const runs = Array.from({ length: 30 }, () => random.bases(50) + run(random.pick("AT")));
      const genome = runs.join("") + random.bases(50);
      const shortened = (bases) => bases.slice(random.pick([0, 0, 0, 0, 1, 1, 1, 1, 2, 2]));
      const fragments = Array.from(
        { length: 100 },
        () => genome.replace(/A{7,}|T{7,}/g, shortened),
      );
      const { sequences, genomes } = await consensusOf(
        { v: genome },
        nanoporeReads(random, fragments),
      );
      assertAgrees(sequences.v, genome, { unknown: 3 });
      deepStrictEqual(
        genomes[0].unknownReasons.filter(({ reason }) => reason !== "homopolymer length"),
        [],
      );
    }),
  );
});
