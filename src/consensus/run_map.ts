/**
 * Lets `consensus` call `map` on sequences and reads that it already holds.
 *
 * It does so to search for diverged reads, and to map all reads on the finished genomes. A tier is
 * one search stage of `map`, from a k-mer index to sensitive BLAST searches. A template is a read
 * or read pair.
 */

import { chunkSource, type Sink } from "../io/source.ts";
import { encodeText } from "../model/util/ascii.ts";
import type { Genome } from "../model/genome.ts";
import type { PrimerInterval } from "../model/sam/primer_sites.ts";
import type { Template } from "../model/read.ts";
import type { RunResult } from "../pipeline/output.ts";
import type { Run } from "../pipeline/run.ts";

export interface MapOptions {
  readonly threads: number;
  readonly tempDir: string | undefined;
}

export interface MapInput {
  /** The reference, as the text of FASTA records. */
  readonly fasta: Iterable<string>;
  readonly templates: Iterable<readonly Template[]>;
  /** 2 for pairs. */
  readonly mates: number;
  /** Amplicon primers to soft-clip, for each FASTA record. */
  readonly primerSites?: readonly (readonly PrimerInterval[])[];
}

/** Runs `map` with all of its tiers on sequences and reads that `consensus` holds. */
export async function runMap(
  input: MapInput,
  sink: Sink,
  options: MapOptions,
  run: Run,
): Promise<RunResult> {
  // Loaded on demand, since most runs on a close reference never need it.
  const { mapSources } = await import("../map/map_sources.ts");
  const { PRESETS } = await import("../map/tiers/presets.ts");
  async function* streamed<Item>(items: Iterable<Item>): AsyncGenerator<Item> {
    yield* items;
  }
  const sources = {
    reference: chunkSource("the consensus", streamed(Iterator.from(input.fasta).map(encodeText))),
    openReads: () => Promise.resolve({ templates: streamed(input.templates), mates: input.mates }),
    genome: undefined,
  };
  return mapSources(sources, sink, {
    // On a large reference, a tier on trial is skipped if it maps few reads. Here those few matter.
    tiers: PRESETS.auto.map((tier) => ({ ...tier, isOnTrial: false })),
    blastnArgs: [],
    database: undefined,
    isReferenceOfDatabase: false,
    threads: options.threads,
    shard: { index: 0, count: 1 },
    tempDir: options.tempDir,
    primerSites: input.primerSites,
    suppressUnmappedWarning: true,
  }, run);
}

/** A genome's primer sites as `MapInput` takes them. A site across a circle's origin is split. */
export function primerIntervalsOf({ length, detail }: Genome): PrimerInterval[] {
  return detail.primerSites.flatMap(({ start, end, isReverse }) =>
    start <= end
      ? [{ start: start - 1, end, isReverse }]
      : [{ start: start - 1, end: length, isReverse }, { start: 0, end, isReverse }]
  ).sort((a, b) => a.start - b.start);
}
