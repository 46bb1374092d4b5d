import { hashName, nameKey } from "../engine/read_names.ts";
import { ExternalSorter, type SortedEntry } from "../io/external_sorter.ts";
import { InputError, quote } from "../model/errors.ts";
import type { QueryHits } from "../model/hsp.ts";
import type { Template } from "../model/read.ts";
import { DEFAULT_SORT_MEMORY } from "./options.ts";
import type { Run } from "./run.ts";
import { pack, unpack } from "./spill_codec.ts";

/** Each sorter gets this much at most: their time goes into packing, not into merging. */
const MAX_SORTER_BYTES = 32 * 1024 * 1024;
const BATCH_SIZE = 256;

/** A template's claim to a name, or results under one. */
type NameEntry = { readonly key: string; readonly index: number; readonly query?: QueryHits };

export interface Reordered {
  readonly results: AsyncIterable<readonly QueryHits[]>;
  readonly templates: AsyncIterable<readonly Template[]>;
}

/**
 * Puts results into the order of the reads, or, without reads, brings each query's together. One
 * sort by name lets results meet their reads; a second takes them to their reads' places.
 */
export async function reorder(
  results: AsyncIterable<readonly QueryHits[]>,
  templates: AsyncIterable<readonly Template[]> | undefined,
  run: Run,
): Promise<Reordered> {
  const memory = Math.min(MAX_SORTER_BYTES, (run.options.sortMemory ?? DEFAULT_SORT_MEMORY) / 4);
  const [byName, byPlace, keptTemplates] = [0, 1, 2].map(() => {
    return run.closeAtEnd(new ExternalSorter(Math.floor(memory), run.options.openScratch));
  });
  const addByName = (entry: NameEntry): void => byName.add(hashName(entry.key), pack(entry));

  let index = 0;
  for await (const batch of templates ?? []) {
    for (const template of batch) {
      const names = [template.name, ...template.reads.map((read) => read.name)];
      for (const key of new Set(names.map(nameKey))) addByName({ key, index });
      keptTemplates.add(index++, pack(template));
    }
  }
  for await (const batch of results) {
    for (const query of batch) addByName({ key: nameKey(query.name), index: index++, query });
  }

  for (const entries of groups<NameEntry>(byName.sorted())) {
    for (const namesakes of Map.groupBy(entries, (entry) => entry.key).values()) {
      // The sort is stable, so a template comes first, if there is one.
      const [{ index, query: orphan }] = namesakes;
      if (templates && orphan) {
        const problem = `query ${quote(orphan.name)} is not among the reads`;
        throw new InputError(`${problem}; give the reads that the search used`);
      }
      const queries = mergeRuns(namesakes.flatMap((entry) => entry.query ?? []), !templates);
      for (const query of queries) byPlace.add(index, pack(query));
    }
    await run.options.onIdle?.();
  }
  return { results: batchesOf(byPlace.sorted()), templates: batchesOf(keptTemplates.sorted()) };
}

function* groups<Item>(entries: Iterable<SortedEntry>): Generator<Item[]> {
  let group: Item[] = [];
  let groupKey = 0;
  for (const { key, bytes } of entries) {
    if (key !== groupKey && group.length > 0) {
      yield group;
      group = [];
    }
    groupKey = key;
    group.push(unpack(bytes));
  }
  yield group;
}

/** Makes one query of the scattered rows of one name. Whole queries may be of two mates. */
function mergeRuns(queries: readonly QueryHits[], mergesWhole: boolean): QueryHits[] {
  const runs = Map.groupBy(queries, (query, index) => {
    return query.mayRunTogether || mergesWhole ? `${query.name} ${query.length}` : index;
  });
  return [...runs.values()].map((run) => ({
    ...run[0],
    hsps: run.flatMap((query) => query.hsps),
    skipped: run.reduce((sum, query) => sum + (query.skipped ?? 0), 0),
  }));
}

async function* batchesOf<Item>(entries: Iterable<SortedEntry>): AsyncGenerator<Item[]> {
  let batch: Item[] = [];
  for (const { bytes } of entries) {
    if (batch.push(unpack(bytes)) < BATCH_SIZE) continue;
    yield batch;
    batch = [];
  }
  yield batch;
}
