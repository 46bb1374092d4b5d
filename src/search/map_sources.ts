import { HitMaker } from "../engine/alignment/hit_maker.ts";
import type { MatchedTemplate } from "../engine/join/matched.ts";
import type { Sink, Source } from "../io/source.ts";
import { BATCH_SIZE } from "../model/limits.ts";
import type { Template } from "../model/read.ts";
import { chooseCoordinates } from "../pipeline/choose_coordinates.ts";
import { choosePolicy } from "../pipeline/choose_policy.ts";
import { open, readReads, readReference } from "../pipeline/inputs.ts";
import type { Run } from "../pipeline/run.ts";
import { type RunResult, writeAlignments } from "../pipeline/write_alignments.ts";
import { quotedDatabase } from "./blastn_arguments.ts";
import { cutIntoChunks } from "./chunks.ts";
import { makeDatabase } from "./database.ts";
import { orderedJobs } from "./ordered_jobs.ts";
import { searchChunk } from "./search_chunk.ts";

export interface SearchOptions {
  /** For blastn, the database aside. */
  readonly args: readonly string[];
  /** An existing database of the reference. */
  readonly database: string | undefined;
  readonly threads: number;
  /** This run takes every `count`th chunk, from chunk `index` (counted from 0) on. */
  readonly shard: { readonly index: number; readonly count: number };
  readonly tempDir: string | undefined;
}

export interface MapSources {
  readonly reference: Source;
  readonly reads: readonly Source[];
  readonly genome: Source | undefined;
}

/** The whole of `map`: searches the reads with blastn, and writes SAM or BAM. */
export async function mapSources(
  sources: MapSources,
  sink: Sink,
  search: SearchOptions,
  run: Run,
): Promise<RunResult> {
  const input = await open(sources.reference, run);
  const { reference, database } = search.database === undefined
    ? await makeDatabase(input, search.tempDir, run)
    : { reference: await readReference(input, true, run), database: search.database };
  const coordinates = await chooseCoordinates(reference, sources.genome, run);
  const maker = new HitMaker({
    reference,
    minLength: run.minLength,
    keepsSignificant: run.keepsSignificant,
    warn: run.warn,
  });
  const args = ["-db", quotedDatabase(database), ...search.args];

  // Every shard searches the first chunks, so that all estimate the same insert size.
  let isSampling = true;
  const foreign = new WeakSet<object>();
  async function* wantedChunks(): AsyncGenerator<Template[]> {
    let index = 0;
    for await (const chunk of cutIntoChunks(readReads(sources.reads, run), reference.totalLength)) {
      if (index++ % search.shard.count !== search.shard.index) foreign.add(chunk);
      if (isSampling || !foreign.has(chunk)) yield chunk;
    }
  }
  async function* ownBatches(
    chunks: AsyncIterable<readonly MatchedTemplate[]>,
  ): AsyncGenerator<MatchedTemplate[]> {
    for await (const chunk of chunks) {
      if (foreign.has(chunk)) continue;
      for (let at = 0; at < chunk.length; at += BATCH_SIZE) yield chunk.slice(at, at + BATCH_SIZE);
    }
  }

  const stop = new AbortController();
  const searches = new Set<Promise<unknown>>();
  const searched = orderedJobs(wantedChunks(), search.threads, async (chunk) => {
    stop.signal.throwIfAborted();
    const running = searchChunk(chunk, args, maker, run, stop.signal);
    searches.add(running);
    const matched = await running.finally(() => searches.delete(running));
    if (foreign.has(chunk)) foreign.add(matched);
    return matched;
  });
  try {
    const placing = await choosePolicy(searched, reference, sources.reads.length, run);
    isSampling = false;
    const batches = ownBatches(placing.batches);
    return await writeAlignments({ ...placing, batches }, coordinates, sink, run);
  } finally {
    stop.abort();
    await Promise.allSettled(searches);
  }
}
