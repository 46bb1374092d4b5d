/** One random change of structure, with a near or distant reference. `SEEDS=100` tries more of them. */

import { it } from "node:test";
import {
  assertAgrees,
  consensusOf,
  nanoporeReads,
  shotgunFragments,
  shotgunPairs,
  withSeeds,
} from "../support/libraries.ts";
import { needs } from "../support/programs.ts";
import { reverseComplement } from "../support/random.ts";

const CHANGES = {
  insertion: (random, stretch) => random.bases(stretch.length) + stretch,
  deletion: () => "",
  inversion: (_, stretch) => reverseComplement(stretch),
  duplication: (_, stretch) => stretch + stretch,
  replacement: (random, stretch) => random.bases(Math.round(1.3 * stretch.length)),
};

for (const [name, change] of Object.entries(CHANGES)) {
  it(
    `the consensus has the sample's ${name}`,
    needs("blastn"),
    withSeeds(async (random) => {
      const [left, stretch, right] = [800, random.pick([40, 90, 180, 700]), 800].map((length) =>
        random.bases(length)
      );
      const genome = left + change(random, stretch) + right;
      const divergence = random.pick([0.01, 0.1, 0.2]);
      const reads = random.next() < 0.7
        ? shotgunPairs(random, genome, 60)
        : nanoporeReads(random, shotgunFragments(random, genome, 12, { size: 1200, spread: 600 }));
      const { sequences } = await consensusOf({
        v: random.mutate(left + stretch + right, divergence, divergence / 30),
      }, reads);
      assertAgrees(sequences.v, genome, { slack: 10, unknown: 3 });
    }),
  );
}
