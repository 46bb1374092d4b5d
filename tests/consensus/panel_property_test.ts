/** What the choice of references must not depend on. `SEEDS=100` in the environment tries more cases. */

import { deepStrictEqual, strictEqual } from "node:assert/strict";
import { describe, it } from "node:test";
import {
  consensusOf,
  illuminaPairs,
  shotgunPairs,
  shuffled,
  withSeeds,
} from "../support/libraries.ts";
import { needs } from "../support/programs.ts";

/** Several segments with shared ends, each with a few subtypes, and a sample of some of the segments. */
function segmentedVirus(random) {
  const [head, tail] = [random.bases(13), random.bases(12)];
  const [panel, sample] = [{}, {}];
  for (let segment = random.integer(2, 5); segment > 0; segment--) {
    const ancestor = random.bases(random.integer(700, 1500));
    const subtypes = Array.from(
      { length: random.integer(1, 4) },
      () => random.mutate(ancestor, 0.12, 0.002),
    );
    subtypes.forEach((bases, index) => panel[`s${segment}_${index}`] = head + bases + tail);
    const index = random.integer(0, subtypes.length - 1);
    if (segment > 1 && random.next() < 0.25) continue;
    sample[`s${segment}_${index}`] = head +
      random.mutate(subtypes[index], random.pick([0.01, 0.06]), 0.002) + tail;
  }
  const reads = Object.values(sample).flatMap((bases) =>
    shotgunPairs(random, bases, random.pick([25, 80]))
  );
  return { panel, sample, reads: shuffled(random, reads) };
}

describe("consensus from a panel", needs("blastn"), () => {
  it(
    "gives exactly the sample's segments, whatever the order of the panel",
    withSeeds(async (random) => {
      const { panel, sample, reads } = segmentedVirus(random);
      for (const order of [panel, Object.fromEntries(shuffled(random, Object.entries(panel)))]) {
        deepStrictEqual((await consensusOf(order, reads)).sequences, sample);
      }
    }),
  );

  it(
    "changes no base when unrelated or redundant sequences are added",
    withSeeds(async (random) => {
      const { panel, sample, reads } = segmentedVirus(random);
      const larger = { ...panel };
      for (let i = 0; i < 30; i++) {
        const relative = random.mutate(
          random.pick(Object.values(panel)),
          random.pick([0, 0.02, 0.08]),
          0.001,
        );
        larger[`added${i}`] = i % 3 === 0 ? random.bases(random.integer(300, 3000)) : relative;
      }
      const { sequences } = await consensusOf(larger, reads);
      deepStrictEqual(Object.values(sequences).sort(), Object.values(sample).sort());
    }),
  );

  it(
    "only rotates the result when a circular reference is rotated",
    withSeeds(async (random) => {
      const genome = random.bases(random.pick([250, 1200, 3000]));
      const reference = random.mutate(genome, random.pick([0.02, 0.12]));
      const fragments = Array.from(
        { length: 40 + genome.length / 8 },
        () =>
          (genome + genome).substr(random.integer(0, genome.length - 1), random.integer(150, 250)),
      );
      const reads = illuminaPairs(random, fragments);
      for (const origin of [0, random.integer(1, genome.length - 1), random.integer(1, 40)]) {
        const rotated = (bases) => bases.slice(origin) + bases.slice(0, origin);
        const file = `LOCUS       v ${genome.length} bp DNA circular\nORIGIN\n 1 ${
          rotated(reference)
        }\n//\n`;
        strictEqual((await consensusOf(file, reads)).sequences.v, rotated(genome));
      }
    }),
  );
});
