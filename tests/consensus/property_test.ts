/** Libraries with random mixtures of artefacts. `SEEDS=100` in the environment tries more of them. */

import { ok } from "node:assert/strict";
import { it } from "node:test";
import {
  ampliconFragments,
  consensusOf,
  foldedBack,
  illuminaPairs,
  nanoporeReads,
  primerFasta,
  SEEDS,
  shotgunFragments,
  tiledScheme,
  withChimeras,
} from "../support/libraries.ts";
import { Random } from "../support/random.ts";

const LIBRARIES_PER_SEED = 8;

/** Amplicons of which some fail and some are weak. The primers have the reference's bases. */
function ampliconLibrary(random, reference, genome) {
  const size = random.pick([130, 250, 400]);
  const scheme = tiledScheme(reference, { size, step: size - 75, first: random.integer(0, 30) });
  const failing = random.pick([0, 0.1, 0.3]);
  const depths = scheme.map(() => random.next() < failing ? 0 : random.pick([8, 30, 90]));
  const fragments = ampliconFragments(scheme, genome, (i) => depths[i]);
  const [from, to] = [random.pick(scheme), scheme.at(-1)];
  const jump = genome.substr(from.start, 60) + genome.slice(to.end - 60, to.end);
  const jumps = Array(random.pick([0, 4])).fill(jump).filter(() => from.end < to.start - 200);
  return { fragments: [...fragments, ...jumps], primers: primerFasta(scheme) };
}

/** Random fragments, perhaps with a gap in their coverage. */
function shotgunLibrary(random, genome, isLong) {
  const gap = random.integer(600, genome.length - 900);
  const parts = random.next() < 0.5 ? [genome] : [genome.slice(0, gap), genome.slice(gap + 300)];
  const sizes = isLong ? { size: 700, spread: 400 } : { size: random.pick([140, 350]), spread: 80 };
  const depth = random.pick([10, 40]) * (isLong ? 0.6 : 1);
  return { fragments: parts.flatMap((part) => shotgunFragments(random, part, depth, sizes)) };
}

/** Gives the last bases of some reads quality 2, and many errors. */
function withPoorTails(random, templates, share) {
  return templates.map((mates) =>
    mates.map((bases) => {
      const good = random.next() < share ? random.integer(70, bases.length) : bases.length;
      return {
        bases: bases.slice(0, good) + random.mutate(bases.slice(good), 0.3),
        qualities: "I".repeat(good) + "#".repeat(bases.length - good),
      };
    })
  );
}

function randomSample(random) {
  const reference = random.bases(random.integer(2000, 3000));
  const [isLong, isAmplicons] = [random.next() < 0.4, random.next() < 0.5];
  const genome = random.mutate(
    reference,
    random.pick(isAmplicons ? [0.005, 0.03] : [0.01, 0.1, 0.2]),
  );
  const { fragments, primers } = isAmplicons
    ? ampliconLibrary(random, reference, genome)
    : shotgunLibrary(random, genome, isLong);
  const folding = random.pick([0, 0.05]);
  const molecules = withChimeras(random, fragments, random.pick([0, 0.03, 0.1])).map((fragment) =>
    random.next() < folding ? foldedBack(fragment, random.integer(30, 47)) : fragment
  );
  if (isLong) {
    const options = { errors: random.pick([0.02, 0.05]), barcoded: random.next() < 0.7 };
    return { reference, genome, primers, templates: nanoporeReads(random, molecules, options) };
  }
  const pairs = withPoorTails(random, illuminaPairs(random, molecules), random.pick([0, 0.4]));
  const templates = random.next() < 0.3 ? pairs.map(([read]) => read) : pairs;
  return { reference, genome, primers, templates };
}

for (const seed of SEEDS) {
  it(`every called base is right, and nothing is added to the genome (seed ${seed})`, async () => {
    for (let index = 0; index < LIBRARIES_PER_SEED; index++) {
      const { reference, genome, primers, templates } = randomSample(
        new Random(100 * seed + index),
      );
      const { sequences } = await consensusOf({ v: reference }, templates, { primers, pads: true });
      // The genome has no indels, so with padding, each position has its own base or N.
      const called = [...sequences.v];
      const wrong = called.flatMap((base, i) => base === "N" || base === genome[i] ? [] : i + 1);
      ok(
        called.length <= genome.length,
        `library ${index}: ${called.length} bases of ${genome.length}`,
      );
      ok(wrong.length === 0, `library ${index}: ${wrong.length} wrong from position ${wrong[0]}`);
      ok(
        called.filter((base) => base !== "N").length > genome.length / 5,
        `library ${index} is nearly empty`,
      );
    }
  });
}
