/** `map`, as the steps of `consensus` call it: on sequences in memory, and for its lines. */

import { packRecord, unpackRecord } from "../io/hit_packing.ts";
import { chunkSource, type Sink } from "../io/source.ts";
import { mapSources } from "../map/map_sources.ts";
import { PRESETS } from "../map/tiers/presets.ts";
import { encodeText } from "../model/ascii.ts";
import { BATCH_SIZE } from "../model/limits.ts";
import type { Template } from "../model/read.ts";
import { type SamRecord, UNMAPPED } from "../model/sam_record.ts";
import type { Summary } from "../model/summary.ts";
import type { RunResult } from "../pipeline/output.ts";
import { Run } from "../pipeline/run.ts";
import { Store, type StoredTemplate } from "./read_store.ts";

/** A template, and its mapped lines. Each line holds its whole read. */
export interface PlacedTemplate extends StoredTemplate {
  readonly lines: readonly SamRecord[];
}

export interface Mapping {
  readonly summary: Summary;
  /** The mapped lines, in the order of the reads. Their names are the IDs of their templates. */
  readonly lines: Store<SamRecord>;
}

export interface MapperOptions {
  readonly threads: number;
  readonly tempDir: string | undefined;
}

type Batches<Item> = AsyncIterable<readonly Item[]> | Iterable<readonly Item[]>;

/** Enough to reach the other copies of a terminal repeat, and of a few more. */
const MAX_SECONDARY = 3;

export class Mapper {
  /** 2 where the reads are pairs. */
  mates = 1;
  readonly #options: MapperOptions;
  readonly #run: Run;

  constructor(options: MapperOptions, run: Run) {
    this.#options = options;
    this.#run = run;
  }

  /** Few reads are mapped sooner by this thread, whose code is compiled by now, than by new ones. */
  async mapReads(
    sequences: Iterable<string>,
    batches: Batches<StoredTemplate>,
    areFew: boolean,
    mates = this.mates,
  ): Promise<Mapping> {
    const { openScratch, onIdle, insertSize } = this.#run.options;
    const lines = this.#run.closeAtEnd(new Store(openScratch, packRecord, unpackRecord));
    using run = new Run({
      policy: "mapper",
      excludeFlags: UNMAPPED,
      softClip: true,
      secondarySeq: true,
      maxSecondary: MAX_SECONDARY,
      onRecord: (record) => lines.add(record),
      insertSize,
      openScratch,
      onIdle,
    });
    async function* named(): AsyncGenerator<Template[]> {
      for await (const batch of batches) {
        yield batch.map(({ id, template }) => ({ ...template, name: `${id}` }));
      }
    }
    const fasta = Iterator.from(sequences).map((bases, index) => `>${index}\n${bases}\n`);
    const threads = areFew ? 1 : this.#options.threads;
    const { summary } = await this.#map(fasta, named(), mates, async () => {}, threads, run);
    return { summary, lines };
  }

  /** The lines of each query. */
  async mapSequences(
    sequences: readonly string[],
    queries: readonly string[],
  ): Promise<SamRecord[][]> {
    const stored = queries.map((bases, id) => {
      const reads = [{ name: "", bases: encodeText(bases.toUpperCase()) }];
      return { id, inclusion: 1, template: { name: "", reads, hasStrayLetters: false } };
    });
    const { lines } = await this.mapReads(sequences, [stored], true, 1);
    const placed = Array.from(withLines(stored, lines), ({ lines }) => [...lines]);
    lines.close();
    return placed;
  }

  /** A run of `map` for the user, with the options and outputs of the command. */
  writeAlignments(fasta: string, reads: Iterable<StoredTemplate>, sink: Sink): Promise<RunResult> {
    const templates = inBatches(Iterator.from(reads).map(({ template }) => template));
    return this.#map([fasta], templates, this.mates, sink, this.#options.threads, this.#run);
  }

  #map(
    fasta: Iterable<string>,
    templates: AsyncIterable<readonly Template[]>,
    mates: number,
    sink: Sink,
    threads: number,
    run: Run,
  ): Promise<RunResult> {
    async function* chunks(): AsyncGenerator<Uint8Array> {
      for (const text of fasta) yield encodeText(text);
    }
    const sources = {
      reference: chunkSource("the consensus", chunks()),
      openReads: () => Promise.resolve({ templates, mates }),
      genome: undefined,
    };
    return mapSources(sources, sink, {
      tiers: PRESETS.auto.map((tier) => ({ ...tier, isOnTrial: false })),
      blastnArgs: [],
      database: undefined,
      isReferenceOfDatabase: false,
      threads,
      shard: { index: 0, count: 1 },
      tempDir: this.#options.tempDir,
    }, run);
  }
}

export async function* inBatches<Item>(items: Iterable<Item>): AsyncGenerator<Item[]> {
  let batch: Item[] = [];
  for (const item of items) {
    if (batch.push(item) < BATCH_SIZE) continue;
    yield batch;
    batch = [];
  }
  yield batch;
}

/** Joins templates to the lines that were made of them. */
export function* withLines(
  templates: Iterable<StoredTemplate>,
  lines: Iterable<SamRecord>,
): Generator<PlacedTemplate> {
  const rest = lines[Symbol.iterator]();
  let next = rest.next();
  for (const { id, inclusion, template } of templates) {
    const own: SamRecord[] = [];
    for (; !next.done && Number(next.value.name) === id; next = rest.next()) own.push(next.value);
    yield { id, inclusion, template, lines: own };
  }
}
