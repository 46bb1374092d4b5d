import { HitMaker } from "../engine/alignment/hit_maker.ts";
import {
  InsertSizeSample,
  type Observation,
  observe,
} from "../engine/policies/mapper/estimate_insert_size.ts";
import { type Coordinates, coordinatesOf } from "../engine/reference/coordinates.ts";
import { type ReferenceData, ReferenceTable } from "../engine/reference/reference_table.ts";
import type { InsertSize } from "../model/insert_size.ts";
import { choosePolicy } from "../pipeline/choose_policy.ts";
import type { ConvertOptions } from "../pipeline/options.ts";
import { Run } from "../pipeline/run.ts";
import type { ProgramOptions } from "../system/program.ts";
import { openScratchFile } from "../system/scratch_file.ts";
import { BasesFile } from "./bases_file.ts";
import { ChunkSearch } from "./chunk_search.ts";
import type { Database } from "./database.ts";
import { encodeChunk, type LineBatch } from "./encode_chunk.ts";
import type { Tier } from "./presets.ts";
import { RunningPrograms } from "./running_programs.ts";
import type { SearchContext } from "./search_context.ts";
import { holdTrial, type Verdict } from "./trial.ts";

/** All that a thread needs to map chunks, as plain data. */
export interface ChunkMapperSetup {
  readonly database: Database;
  readonly reference: ReferenceData;
  readonly genome: ReferenceData | undefined;
  readonly tiers: readonly Tier[];
  readonly blastnArgs: readonly string[];
  readonly options: ConvertOptions & { readonly sendsRecords: boolean };
  readonly tempDir: string | undefined;
}

export interface BeginRequest {
  readonly chunk: number;
  readonly bytes: Uint8Array;
  readonly trial: { readonly isSmallInput: boolean } | undefined;
}

export interface FinishRequest {
  readonly chunk: number;
  readonly skippedTiers: readonly string[];
  /** Whether the insert size is still to be estimated. */
  readonly isSampled: boolean;
}

export interface Searched {
  readonly observations: Observation[];
  /** For each skipped tier, how many sequences it would have got. */
  readonly unsearched: Record<string, number>;
}

/** One thread's share of `map`: from packed reads to encoded lines. */
export class ChunkMapper {
  readonly #setup: ChunkMapperSetup;
  readonly #loading: Promise<SearchContext>;
  #context!: SearchContext;
  readonly #coordinates: Coordinates;
  /** Chunks wait here between their search and their lines, which takes the insert size. */
  readonly #chunks = new Map<number, { search: ChunkSearch; batches?: Iterator<LineBatch> }>();

  constructor(setup: ChunkMapperSetup, guard: ProgramOptions["guard"]) {
    const { database, blastnArgs, options, tempDir } = this.#setup = setup;
    const run = new Run({ ...options, openScratch: () => openScratchFile(tempDir) });
    const reference = ReferenceTable.from(setup.reference);
    reference.isNumbered = database.isNumbered;
    if (database.bases) {
      reference.store = run.closeAtEnd(
        new BasesFile(database.bases, database.bases, { read: true }),
      );
    }
    const { minLength, keepsSignificant, warn } = run;
    const maker = new HitMaker({ reference, minLength, keepsSignificant, warn });
    this.#loading = choosePolicy(reference, options, true).then((steps) =>
      this.#context = { database, reference, blastnArgs, maker, steps, run, guard }
    );
    const genome = setup.genome && ReferenceTable.from(setup.genome);
    this.#coordinates = coordinatesOf(reference, genome, options.posOnChr ?? false, warn);
  }

  /** Takes a chunk through the tiers that need no trial. Returns those that fail one on it, if asked. */
  async begin({ chunk, bytes, trial }: BeginRequest): Promise<Verdict[]> {
    const search = new ChunkSearch(bytes, await this.#loading);
    this.#chunks.set(chunk, { search });
    const { tiers } = this.#setup;
    for (const tier of tiers) if (!tier.isOnTrial) await search.search(tier);
    return trial
      ? holdTrial(search, tiers, this.#context.reference.totalLength, trial.isSmallInput)
      : [];
  }

  /** Takes it through the others. */
  async finish({ chunk, skippedTiers, isSampled }: FinishRequest): Promise<Searched> {
    const { search } = this.#chunks.get(chunk)!;
    const searched: Searched = { observations: [], unsearched: {} };
    for (const tier of this.#setup.tiers) {
      if (skippedTiers.includes(tier.name)) {
        searched.unsearched[tier.name] = search.leftFor(tier).length;
      } else if (tier.isOnTrial) await search.search(tier);
    }
    const sample = new InsertSizeSample();
    for (const template of isSampled ? search.matched() : []) {
      if (sample.isFull) break;
      sample.add(searched.observations[searched.observations.push(observe(template)) - 1]);
    }
    return searched;
  }

  /** The next of a searched chunk's lines. The chunk is forgotten after its last batch. */
  nextLines(
    { chunk, insertSize }: { chunk: number; insertSize: InsertSize | undefined },
  ): LineBatch {
    const held = this.#chunks.get(chunk)!;
    const { steps, run } = this.#context;
    held.batches ??= encodeChunk(
      held.search.matched(),
      steps.policy(insertSize),
      this.#coordinates,
      run,
      this.#setup.options.sendsRecords,
    );
    const batch = held.batches.next().value;
    if (batch.counts) this.forget({ chunk });
    return batch;
  }

  forget({ chunk }: { chunk: number }): void {
    this.#chunks.get(chunk)!.search[Symbol.dispose]();
    this.#chunks.delete(chunk);
  }

  close(): void {
    for (const chunk of this.#chunks.keys()) this.forget({ chunk });
    this.#context?.run[Symbol.dispose]();
  }
}

export type MapService = Pick<ChunkMapper, "begin" | "finish" | "nextLines" | "forget"> & {
  start(request: { setup: ChunkMapperSetup; slots: RunningPrograms["slots"] }): void;
  close(request: object): void;
};

export function mapService(): MapService {
  let mapper: ChunkMapper;
  return {
    start: ({ setup, slots }) =>
      void (mapper = new ChunkMapper(setup, new RunningPrograms(slots).guard)),
    begin: (request) => mapper.begin(request),
    finish: (request) => mapper.finish(request),
    nextLines: (request) => mapper.nextLines(request),
    forget: (request) => mapper.forget(request),
    close: () => mapper.close(),
  };
}
