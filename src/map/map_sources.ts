/**
 * The top level of `map`, which runs on the main thread. Reads are cut into chunks. Each chunk goes
 * through a series of searches of increasing sensitivity (tiers) on a pool of threads (lanes), and
 * its records are then written in input order.
 *
 * A shard is a run that maps only its share of the chunks (`--shard`). A trial runs a slow tier on
 * a sample of reads, to decide whether it is worth running on the rest. A template is a single read
 * or a pair.
 */

import { InsertSizeSample } from "../engine/policies/mapper/estimate_insert_size.ts";
import { unpackRecord } from "../io/hit_packing.ts";
import { Unpacker } from "../io/packing.ts";
import type { Sink, Source } from "../io/source.ts";
import { Spool } from "../io/spool.ts";
import { counted } from "../model/util/counted.ts";
import type { InsertSize } from "../model/insert_size.ts";
import type { PrimerInterval } from "../model/sam/primer_sites.ts";
import type { Template } from "../model/read.ts";
import { release } from "../model/util/slab.ts";
import { chooseCoordinates } from "../pipeline/choose_coordinates.ts";
import { warnWithoutBases } from "../pipeline/choose_policy.ts";
import { chooseInsertSize, needsSample } from "../pipeline/learn_insert_size.ts";
import { plainOptions } from "../pipeline/options.ts";
import { Output, type RunResult } from "../pipeline/output.ts";
import type { Run } from "../pipeline/run.ts";
import { TemporaryFolder } from "../system/temporary_folder.ts";
import { DatabaseMaker } from "./finders/blast/database.ts";
import { checkBasesAgree, sequencesOf } from "./finders/blast/given_database.ts";
import { buildKmerIndex } from "./finders/kmer_index/kmer_index.ts";
import { checkHasBases, readMapReference } from "./map_reference.ts";
import type { Chunk } from "./read_table.ts";
import { chunkSizes, cutIntoChunks } from "./schedule/chunks.ts";
import { Lanes } from "./schedule/lanes.ts";
import { orderedJobs } from "./schedule/ordered_jobs.ts";
import { searchChunks } from "./schedule/search_chunks.ts";
import { fitTiers, type Tier } from "./tiers/presets.ts";
import { type Trial, trialsOf } from "./tiers/trial.ts";
import { unmappedWarning } from "./tiers/unmapped_warning.ts";

export interface SearchOptions {
  readonly tiers: readonly Tier[];
  /** Extra blastn arguments from the command line. */
  readonly blastnArgs: readonly string[];
  /** An existing BLAST database of the reference (`--db`). */
  readonly database: string | undefined;
  /** Whether the reference was extracted from that database (`--no-ref`), so they must agree. */
  readonly isReferenceOfDatabase: boolean;
  readonly threads: number;
  /** This run maps every `count`th chunk, starting with chunk `index` (zero-based). */
  readonly shard: { readonly index: number; readonly count: number };
  readonly tempDir: string | undefined;
  /** Amplicon primers to soft-clip, for each reference sequence. */
  readonly primerSites?: readonly (readonly PrimerInterval[])[];
  /** Omit the warning that most reads are unmapped, whose advice applies only to `map`. */
  readonly suppressUnmappedWarning?: boolean;
}

export interface MapSources {
  readonly reference: Source;
  openReads(): Promise<
    { templates: AsyncIterable<readonly Template[]> | undefined; mates: number }
  >;
  readonly genome: Source | undefined;
}

/** Memory for chunks that wait for the insert size estimate. The rest go to a temporary file. */
const PARKED_MEMORY_BYTES = 4 * 1024 * 1024;
const PROGRESS_MS = 100;

/** Runs `map`: reads the reference, searches for the reads, and writes SAM or BAM to `sink`. */
export async function mapSources(
  sources: MapSources,
  sink: Sink,
  search: SearchOptions,
  run: Run,
): Promise<RunResult> {
  const { blastnArgs, threads, shard } = search;
  const { options } = run;
  const temporary = run.closeAtEnd(new TemporaryFolder(search.tempDir));
  const folder = { path: temporary.path, name: temporary.name };
  const lanes = run.closeAtEnd(new Lanes(threads));
  const { reference, path } = await readMapReference(sources.reference, temporary, run);
  if (search.database === undefined) checkHasBases(reference, sources.reference.name);
  else if (!search.isReferenceOfDatabase) {
    await checkBasesAgree(run.closeAtEnd(sequencesOf(search.database)), reference);
  }
  warnWithoutBases(reference, run);
  const coordinates = await chooseCoordinates(reference, sources.genome, run);
  const { templates, mates } = await sources.openReads();
  const output = await Output.open(coordinates.header, sink, run);

  const referenceLength = reference.totalLength;
  // Seeds (ungapped matches) are of use only if our own aligner completes them. Otherwise every
  // tier must report BLAST's own alignments.
  const canUseSeeds = options.policy === "mapper" && !options.keepHsps && path !== undefined &&
    blastnArgs.length === 0;
  const tiers = fitTiers(search.tiers, canUseSeeds, referenceLength);
  options.progress?.stage("indexing the reference");
  const progress = new Int32Array(new SharedArrayBuffer(4));
  lanes.start({
    reference: reference.toData(),
    bases: path,
    kmerIndex: tiers.some(({ finder }) => finder === "index")
      ? buildKmerIndex(reference)
      : undefined,
    genome: sources.genome && coordinates.header.toData(),
    tiers,
    blastnArgs,
    primerSites: search.primerSites ?? [],
    options: plainOptions(options),
    sendsRecords: options.onRecord !== undefined,
    folder,
    progress,
  });

  options.progress?.stage("searching");
  const trials = trialsOf(tiers, referenceLength);
  const sample = needsSample(mates, run) ? new InsertSizeSample() : undefined;
  const searched = searchChunks(cutIntoChunks(templates!, chunkSizes(tiers, referenceLength)), {
    tiers,
    trials,
    lanes,
    databases: new DatabaseMaker({
      reference,
      given: search.database,
      tiers,
      folder: temporary,
      run,
      // Here `template` is a seed pattern. Priority -1 puts the job ahead of every chunk.
      findFrequentKmers: (template) =>
        lanes.use(-1, (lane) => lane.call("findFrequentKmers", { template })),
    }),
    threads,
    referenceLength,
    isOwn: ({ index }) => index % shard.count === shard.index,
    sample,
    spool: run.closeAtEnd(new Spool(options.openScratch, PARKED_MEMORY_BYTES)),
    folder,
  });
  let insertSize: InsertSize | undefined;
  const learnInsertSize = (): InsertSize | undefined =>
    insertSize ??= chooseInsertSize(mates, sample, run);
  {
    using _ = showProgress(progress, output, shard.count, run);
    await writeLines(searched, learnInsertSize, lanes, threads, output, run);
  }
  return await finish(output, learnInsertSize(), tiers, trials, search, run);
}

/**
 * Has the threads encode the searched chunks in parallel, and writes the records in input order.
 * The first batch of each chunk is encoded ahead; any further ones are fetched as they are written.
 * `insertSizeOf` is a function because the estimate is ready only once the first chunk arrives.
 * Only a chunk's last batch has `counts`. `batch.records` repeats the records for `onRecord`
 * (statistics and the report), and is empty without it.
 */
async function writeLines(
  chunks: AsyncIterable<Chunk>,
  insertSizeOf: () => InsertSize | undefined,
  lanes: Lanes,
  threads: number,
  output: Output,
  run: Run,
): Promise<void> {
  const started = orderedJobs(chunks, threads, (chunk) =>
    lanes.use(chunk.index, async (lane) => {
      const first = await lane.call("firstLines", { chunk, insertSize: insertSizeOf() });
      return { lane, index: chunk.index, first };
    }));
  for await (const { lane, index, first } of started) {
    for (let batch = first;; batch = await lane.call("nextLines", { index })) {
      for (const packed = new Unpacker(batch.records); !packed.isAtEnd;) {
        run.options.onRecord!(unpackRecord(packed));
      }
      await output.write(batch);
      [batch.bytes, batch.records].forEach(release);
      await run.options.onIdle?.();
      if (batch.counts === undefined) continue;
      output.tally.add(batch.counts);
      break;
    }
  }
}

/**
 * Periodically reports the number of reads searched, until the result is disposed of. All threads
 * add to `counter`, and each report resets it. The count is multiplied by `shardCount` to estimate
 * the fraction of the whole input that is done.
 */
function showProgress(
  counter: Int32Array,
  output: Output,
  shardCount: number,
  run: Run,
): Disposable {
  const { progress } = run.options;
  let searched = 0;
  const timer = progress && setInterval(() => {
    searched += Atomics.exchange(counter, 0, 0);
    const reads = Math.max(searched, output.tally.counts.reads);
    progress.count(reads, run.shareDone(reads * shardCount));
  }, PROGRESS_MS);
  return { [Symbol.dispose]: () => clearInterval(timer) };
}

/**
 * Prints the final warnings, closes the output, and adds the per-tier counts to the summary. It
 * warns of each tier that was skipped after a failed trial, and if over half of the reads are
 * unmapped.
 */
async function finish(
  output: Output,
  insertSize: InsertSize | undefined,
  tiers: readonly Tier[],
  trials: readonly Trial[],
  { suppressUnmappedWarning }: SearchOptions,
  run: Run,
): Promise<RunResult> {
  const { counts } = output.tally;
  const failed = trials.filter(({ skipped }) => skipped > 0);
  for (const { tier, tried, placed, skipped } of failed) {
    run.warn(
      `the ${tier.name} search was skipped for ${counted(skipped, "read")}, because it is slow ` +
        `on a reference of this size and mapped only ${placed} of ${tried} trial reads; ` +
        "use --all-tiers to run it on all reads",
    );
  }
  const warning = unmappedWarning(counts, tiers, failed.length > 0);
  if (warning && !suppressUnmappedWarning) run.warn(warning);
  const { summary, ...result } = await output.finish(insertSize);
  const placedBy = Object.fromEntries(tiers.map(({ name }) => [name, counts.tiers[name] ?? 0]));
  const skippedTiers = failed.map(({ tier }) => tier.name);
  return { ...result, summary: { ...summary, tiers: placedBy, skippedTiers } };
}
