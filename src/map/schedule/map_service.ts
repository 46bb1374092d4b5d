/**
 * The jobs that a thread of `map` runs for the main thread. A chunk is a batch of reads, and a tier
 * is one of the successive searches that they go through.
 *
 * A table (`ReadTable`) is a chunk opened for use on this thread. A hit is an alignment of a read,
 * and the policy chooses which hits become records. A fragment is the stretch of reference that a
 * read pair spans.
 */

import { HitMaker } from "../../engine/alignment/hit_maker.ts";
import { withPrimersClipped } from "../../engine/policies/clip_primers.ts";
import { type Fragment, fragmentsOf } from "../../engine/policies/mapper/estimate_insert_size.ts";
import { type Coordinates, coordinatesOf } from "../../engine/reference/coordinates.ts";
import { type ReferenceData, ReferenceTable } from "../../engine/reference/reference_table.ts";
import type { InsertSize } from "../../model/insert_size.ts";
import type { PrimerInterval } from "../../model/sam/primer_sites.ts";
import { choosePolicy } from "../../pipeline/choose_policy.ts";
import type { ConvertOptions } from "../../pipeline/options.ts";
import { Run } from "../../pipeline/run.ts";
import type { FolderNames } from "../../system/temporary_folder.ts";
import { StoredBases } from "../../io/stored_bases.ts";
import { openSharedScratchFile } from "../../system/scratch_file.ts";
import { encodeChunk, type LineBatch } from "../encode_chunk.ts";
import type { Database } from "../finders/blast/database.ts";
import { findFrequentKmers, type FrequentKmers } from "../finders/blast/frequent_kmers.ts";
import { KmerFinder } from "../finders/kmer_index/kmer_finder.ts";
import type { KmerIndex } from "../finders/kmer_index/kmer_index.ts";
import { type Chunk, ReadTable } from "../read_table.ts";
import type { SearchContext } from "../search_context.ts";
import { isPlaced, readsLeftFor, searchTiers } from "../search_tiers.ts";
import type { SearchedRead } from "../searched_read.ts";
import { takesLength, type Tier } from "../tiers/presets.ts";
import { MAX_SELF_COMPARED_BASES, RepeatMap } from "../tiers/repeat_map.ts";
import { evenSample } from "../tiers/trial.ts";
import { RunningPrograms } from "./running_programs.ts";

/** Everything a thread needs to map chunks, as plain data or shared memory. */
export interface MapSetup {
  readonly reference: ReferenceData;
  /** The path of the reference's `StoredBases`, if it has bases. */
  readonly bases: string | undefined;
  readonly kmerIndex: KmerIndex | undefined;
  readonly genome: ReferenceData | undefined;
  readonly tiers: readonly Tier[];
  readonly blastnArgs: readonly string[];
  readonly primerSites: readonly (readonly PrimerInterval[])[];
  readonly options: ConvertOptions;
  /** Whether the main thread also needs the records unencoded, for statistics or the report. */
  readonly sendsRecords: boolean;
  readonly folder: FolderNames;
  /** A shared counter of the reads searched. */
  readonly progress: Int32Array;
}

/** A chunk, and for each tier the distinct sequences and bases that remain to be searched. */
export interface SearchedChunk {
  readonly chunk: Chunk;
  readonly left: readonly { reads: number; bases: number }[];
}

export interface SearchRequest {
  readonly chunks: readonly Chunk[];
  readonly tierIndexes: readonly number[];
  readonly database: Database | undefined;
}

export interface TrialRequest {
  readonly chunks: readonly Chunk[];
  readonly tierIndex: number;
  readonly count: number;
  readonly database: Database;
}

/** Each request brings its chunks and each reply returns them, so any thread can take any job. */
export class MapService {
  #setup!: MapSetup;
  #context!: Promise<SearchContext>;
  #coordinates!: Coordinates;
  #run: Run | undefined;
  /** The encoders in progress, by chunk index. A chunk's records may take several requests. */
  readonly #encodings = new Map<number, Generator<LineBatch>>();

  /** Opens the reference and builds this thread's search context. Must be called first. */
  start({ setup, slots }: { setup: MapSetup; slots: RunningPrograms["slots"] }): void {
    const { tiers, bases, kmerIndex, blastnArgs, options, folder, progress } = this.#setup = setup;
    const run = this.#run = new Run(options);
    const reference = ReferenceTable.from(setup.reference);
    if (bases) {
      reference.store = run.closeAtEnd(new StoredBases(openSharedScratchFile(bases, folder)));
    }
    const { minLength, keepsSignificant, warn } = run;
    const genome = setup.genome && ReferenceTable.from(setup.genome);
    this.#coordinates = coordinatesOf(reference, genome, options.posOnChr ?? false, warn);
    this.#context = choosePolicy(reference, options, true).then((steps) => ({
      tiers,
      reference,
      kmerFinder: kmerIndex && new KmerFinder(kmerIndex, reference),
      // The repeat map lets a read at a unique locus skip BLAST. It compares the reference with
      // itself, which is fast enough only for a small one.
      repeats: kmerIndex && reference.totalLength <= MAX_SELF_COMPARED_BASES
        ? new RepeatMap(reference)
        : undefined,
      database: undefined,
      blastnArgs,
      maker: new HitMaker({ reference, minLength, keepsSignificant, warn }),
      steps,
      run,
      folder,
      guard: new RunningPrograms(slots).guard,
      onProgress: (reads) => void Atomics.add(progress, 0, reads),
    }));
  }

  /** Runs the given tiers on the chunks. */
  async search({ chunks, tierIndexes, database }: SearchRequest): Promise<SearchedChunk[]> {
    const context = await this.#contextWith(database);
    const tables = chunks.map((chunk) => this.#tableOf(chunk));
    await searchTiers(tables, tierIndexes, context);
    return tables.map((table) => searchedChunk(table, context));
  }

  /**
   * Runs a tier on a sample of up to `count` of the reads that remain for it, and counts those that
   * it maps. The main thread uses the counts to decide whether the tier is worth running.
   */
  async tryTier(
    { chunks, tierIndex, count, database }: TrialRequest,
  ): Promise<{ group: SearchedChunk[]; tried: number; placed: number }> {
    const context = await this.#contextWith(database);
    const tables = chunks.map((chunk) => this.#tableOf(chunk));
    const sample: SearchedRead[] = [];
    for (const table of tables) {
      sample.push(
        ...evenSample([...readsLeftFor(table, tierIndex, context)], count - sample.length),
      );
    }
    await searchTiers(
      tables,
      [tierIndex],
      context,
      (table) => sample.filter((read) => read.table === table),
    );
    const placed = sample.filter((read) =>
      read.placingTier === tierIndex && isPlaced(read, context)
    );
    const group = tables.map((table) => searchedChunk(table, context));
    return { group, tried: sample.length, placed: placed.length };
  }

  /** Finds the reference k-mers to mask in BLAST searches with this seed pattern. */
  async findFrequentKmers({ template }: { template: string }): Promise<FrequentKmers> {
    return findFrequentKmers((await this.#context).reference, template);
  }

  /** Measures up to `most` fragments in a searched chunk, for the insert size estimate. */
  observe(
    { chunk, most }: { chunk: Chunk; most: number },
  ): { chunk: Chunk; fragments: Fragment[] } {
    const table = this.#tableOf(chunk);
    return { fragments: fragmentsOf(table.hitsOfPairs(), most), chunk: table.export() };
  }

  /**
   * Starts encoding a chunk as SAM or BAM, and returns the first batch of records. Only the last
   * batch has `counts`; until then, call `nextLines` on the same thread. Encoding the last batch
   * frees the chunk's memory and deletes its temporary file. Amplicon primers (`primerSites`) are
   * soft-clipped from the alignments.
   */
  async firstLines(
    { chunk, insertSize }: { chunk: Chunk; insertSize: InsertSize | undefined },
  ): Promise<LineBatch> {
    const { steps, tiers, reference, run } = await this.#context;
    const table = this.#tableOf(chunk);
    const [coordinates, { sendsRecords, primerSites }] = [this.#coordinates, this.#setup];
    function* batches(): Generator<LineBatch> {
      const policy = withPrimersClipped(steps.policy(insertSize), primerSites, reference);
      for (
        const batch of encodeChunk(table.matched(tiers), policy, coordinates, run, sendsRecords)
      ) {
        if (batch.counts) table.remove();
        yield batch;
      }
    }
    this.#encodings.set(chunk.index, batches());
    return this.nextLines(chunk);
  }

  /** The next batch of records of a chunk that `firstLines` started. */
  nextLines({ index }: { index: number }): LineBatch {
    const batch: LineBatch = this.#encodings.get(index)!.next().value;
    if (batch.counts) this.#encodings.delete(index);
    return batch;
  }

  /** Closes the files that `start` opened. */
  close(): void {
    this.#run?.[Symbol.dispose]();
  }

  /** Opens a chunk that came with a request, to read and update its search results. */
  #tableOf(chunk: Chunk): ReadTable {
    return new ReadTable(chunk, this.#setup.folder);
  }

  /**
   * Returns the search context (the reference, tiers and policy that all searches on this thread
   * share) with `database`, the BLAST database of the reference, if the request needs one. Also
   * sets `isNumbered` on the shared reference table, until the next call. A database that we built
   * names its sequences by index, and the table must then read BLAST's subject names as indexes.
   */
  async #contextWith(database: Database | undefined): Promise<SearchContext> {
    const context = await this.#context;
    context.reference.isNumbered = database?.isNumbered ?? false;
    return { ...context, database };
  }
}

/**
 * Closes a table for return to the main thread, and counts the work left for each tier. The main
 * thread uses the counts to decide which BLAST calls to make, and how to divide them. A read counts
 * for every tier from its `nextTier` on that accepts its length.
 */
function searchedChunk(table: ReadTable, context: SearchContext): SearchedChunk {
  const left = context.tiers.map(() => ({ reads: 0, bases: 0 }));
  for (const { nextTier, length } of table.reads()) {
    for (let index = nextTier; index < left.length; index++) {
      if (!takesLength(context.tiers[index], length)) continue;
      left[index].reads++;
      left[index].bases += length;
    }
  }
  return { chunk: table.export(), left };
}
