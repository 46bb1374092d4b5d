/** Single reads that end in the first few bases of an adapter, or of something like one. */

import { strictEqual } from "node:assert/strict";
import { it } from "node:test";
import { consensusOf, copies, TRUSEQ_ADAPTERS, withSeeds } from "../support/libraries.ts";

it(
  "a few bases of adapter do not extend the genome, and the same bases within it are called",
  withSeeds(async (random) => {
    const start = TRUSEQ_ADAPTERS[0].slice(0, 5);
    const genome = random.bases(145) + start + random.bases(295);
    const reads = [genome.slice(0, 150), genome.slice(150, 300), genome.slice(300) + start];
    const bridges = [genome.slice(70, 145), genome.slice(230, 380)];
    const { sequences } = await consensusOf({ v: genome }, copies(20, [...reads, ...bridges]));
    strictEqual(sequences.v, genome);
  }),
);
