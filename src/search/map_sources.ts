import type { Observation } from "../engine/policies/mapper/estimate_insert_size.ts";
import { unpackRecord } from "../io/hit_packing.ts";
import { Unpacker } from "../io/packing.ts";
import type { Sink, Source } from "../io/source.ts";
import { counted } from "../model/counted.ts";
import { release } from "../model/slab.ts";
import { chooseCoordinates } from "../pipeline/choose_coordinates.ts";
import { warnWithoutBases } from "../pipeline/choose_policy.ts";
import { open, openReads } from "../pipeline/inputs.ts";
import { needsSample, settleInsertSize } from "../pipeline/learn_insert_size.ts";
import { lookAhead } from "../pipeline/look_ahead.ts";
import { plainOptions } from "../pipeline/options.ts";
import { Output, type RunResult } from "../pipeline/output.ts";
import type { Run } from "../pipeline/run.ts";
import { type Chunk, chunkSize, cutIntoChunks } from "./chunks.ts";
import { prepareDatabase } from "./database.ts";
import { checkBasesAgree, sequencesOf } from "./given_database.ts";
import { type Lane, Lanes } from "./lanes.ts";
import { orderedJobs } from "./ordered_jobs.ts";
import type { Tier } from "./presets.ts";
import { MAX_UNTRIED_REFERENCE, type Verdict } from "./trial.ts";
import { unmappedWarning } from "./unmapped_warning.ts";

export interface SearchOptions {
  readonly tiers: readonly Tier[];
  /** The user's arguments for blastn. */
  readonly blastnArgs: readonly string[];
  /** An existing database of the reference. */
  readonly database: string | undefined;
  /** Whether the reference is that database's own sequences. */
  readonly isReferenceOfDatabase: boolean;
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

/** A chunk that has been searched, and waits on its lane. */
interface Waiting {
  readonly chunk: number;
  readonly lane: Lane;
  readonly observations: readonly Observation[];
}

/** The whole of `map`: searches the reads with BLAST, and writes SAM or BAM. */
export async function mapSources(
  sources: MapSources,
  sink: Sink,
  search: SearchOptions,
  run: Run,
): Promise<RunResult> {
  const { tiers, blastnArgs, threads, shard, tempDir } = search;
  const input = await open(sources.reference, run);
  const { reference, database, built } = await prepareDatabase(
    input,
    search.database,
    tempDir,
    run,
  );
  if (search.database !== undefined && reference.store && !search.isReferenceOfDatabase) {
    await checkBasesAgree(run.closeAtEnd(sequencesOf(search.database)), reference);
  }
  warnWithoutBases(reference, run);
  const coordinates = await chooseCoordinates(reference, sources.genome, run);
  const output = await Output.open(coordinates.header, sink, run);
  const lanes = run.closeAtEnd(
    new Lanes({
      database,
      reference: reference.toData(),
      genome: sources.genome && coordinates.header.toData(),
      tiers,
      blastnArgs,
      options: { ...plainOptions(run.options), sendsRecords: run.options.onRecord !== undefined },
      tempDir,
    }, threads),
  );

  // The first thread starts, and the first reads come in, while the database is built.
  lanes.leastLoaded();
  const { templates, mates } = await openReads(sources.reads, run);
  const { shareDone } = run;
  run.shareDone = (reads) => shareDone(reads * shard.count);
  let chunks: AsyncIterable<Chunk> = cutIntoChunks(
    templates!,
    chunkSize(tiers, reference.totalLength),
  );
  const hasTrial = reference.totalLength > MAX_UNTRIED_REFERENCE &&
    tiers.some((tier) => tier.isOnTrial);
  // An input that is small enough for one chunk comes as two halves.
  let chunksAhead = 0;
  chunks = await lookAhead(chunks, () => ++chunksAhead === 3 || !hasTrial);
  await built;
  run.options.progress?.stage("searching");
  let verdicts: Promise<Verdict[]> = Promise.resolve([]);
  const unsearched = Object.fromEntries(tiers.map(({ name }) => [name, 0]));

  // Every shard searches the first chunks, so that all hold the same trial and estimate the same insert size.
  let isSampled = needsSample(mates, run);
  const isOwn = (chunk: number): boolean => chunk % shard.count === shard.index;
  async function* wanted(): AsyncGenerator<Chunk> {
    for await (const chunk of chunks) {
      if (isSampled || isOwn(chunk.index) || hasTrial && chunk.index === 0) yield chunk;
    }
  }
  const searched = orderedJobs(
    wanted(),
    threads,
    async ({ index: chunk, bytes }): Promise<Waiting> => {
      const lane = lanes.leastLoaded();
      lane.load++;
      const trial = hasTrial && chunk === 0 ? { isSmallInput: chunksAhead < 3 } : undefined;
      const begun = lane.call("begin", { chunk, bytes, trial });
      if (trial) verdicts = begun;
      await begun;
      const skippedTiers = (await verdicts).map(({ tier }) => tier);
      const found = await lane.call("finish", { chunk, skippedTiers, isSampled });
      lane.load--;
      if (!isOwn(chunk)) await lane.call("forget", { chunk });
      else for (const tier of skippedTiers) unsearched[tier] += found.unsearched[tier];
      return { chunk, lane, observations: found.observations };
    },
  );
  const [insertSize, waiting] = await settleInsertSize(
    searched,
    mates,
    run,
    (one) => one.observations,
  );
  isSampled = false;

  const started = orderedJobs(waiting, threads, async ({ chunk, lane }) => {
    const next = (): ReturnType<typeof lane.call<"nextLines">> =>
      lane.call("nextLines", { chunk, insertSize });
    return { next, first: isOwn(chunk) ? await next() : undefined };
  });
  for await (const { first, next } of started) {
    for (let batch = first; batch; batch = batch.counts ? undefined : await next()) {
      for (const packed = new Unpacker(batch.records); !packed.isAtEnd;) {
        run.options.onRecord!(unpackRecord(packed));
      }
      await output.write(batch);
      [batch.bytes, batch.records].forEach(release);
      if (batch.counts) output.tally.add(batch.counts);
      await output.showProgress();
    }
  }

  const skipped = (await verdicts).filter(({ tier }) => unsearched[tier] > 0);
  for (const { tier, tried, placed } of skipped) {
    run.warn(
      `the ${tier} tier was skipped for ${
        counted(unsearched[tier], "read")
      }: it is slow on so large ` +
        `a reference, and placed ${placed} of the ${tried} that it was tried on; --all-tiers forces it`,
    );
  }
  const warning = unmappedWarning(output.tally.counts, tiers, skipped.length > 0);
  if (warning) run.warn(warning);
  const { summary, ...result } = await output.finish(insertSize);
  const placedBy = Object.fromEntries(
    tiers.map(({ name }) => [name, output.tally.counts.tiers[name] ?? 0]),
  );
  return {
    ...result,
    summary: { ...summary, tiers: placedBy, skippedTiers: skipped.map(({ tier }) => tier) },
  };
}
