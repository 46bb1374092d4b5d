/**
 * `--unordered`: brings search results into the order of the reads, in bounded memory.
 *
 * The pipeline matches results to reads in one pass, and so needs both in the same order. A
 * template is a single read or a pair of mates. A query is one read as the search reported it, with
 * its alignments (HSPs). A key is a normalized name that is equal for a read and its query. An
 * `ExternalSorter` sorts bytes by a number, using temporary files.
 */

import { hashName, nameKey } from "../engine/join/read_names.ts";
import { ByteWriter } from "../io/byte_writer.ts";
import { ExternalSorter, type SortedEntry } from "../io/external_sorter.ts";
import { packQuery, packTemplate, packText, Unpacker } from "../io/packing.ts";
import { InputError, quote } from "../model/errors.ts";
import type { QueryHits } from "../model/hsp.ts";
import { BATCH_SIZE } from "../model/limits.ts";
import type { Template } from "../model/read.ts";

import { DEFAULT_SORT_MEMORY } from "./options.ts";
import type { Run } from "./run.ts";
import { mmseqsName } from "../engine/reference/aliases.ts";

/** The memory limit of each sorter. More would not help: serializing takes longer than merging. */
const MAX_SORTER_BYTES = 32 * 1024 * 1024;

/** An entry of the sort by name: the number of a template with that name, or a query's results. */
type NameEntry = { readonly key: string; readonly index: number; readonly query?: QueryHits };

export interface Reordered {
  readonly results: AsyncIterable<readonly QueryHits[]>;
  readonly templates: AsyncIterable<readonly Template[]>;
}

/**
 * Sorts results into the order of the reads, or, without reads, groups them by query. A first sort,
 * by name, pairs each query with the number of its template. A second sorts the queries by that
 * number. The templates are stored meanwhile, since their input may be a pipe. If there are reads,
 * a query that matches none of them is an error.
 */
export async function reorder(
  results: AsyncIterable<readonly QueryHits[]>,
  templates: AsyncIterable<readonly Template[]> | undefined,
  run: Run,
): Promise<Reordered> {
  // Three sorters are open at once, and each gets at most a quarter of the sort memory.
  const memory = Math.min(MAX_SORTER_BYTES, (run.options.sortMemory ?? DEFAULT_SORT_MEMORY) / 4);
  const [byName, byReadOrder, keptTemplates] = [0, 1, 2].map(() => {
    return run.closeAtEnd(new ExternalSorter(Math.floor(memory), run.options.openScratch));
  });
  const out = new ByteWriter();
  const addByName = ({ key, index, query }: NameEntry): void => {
    packText(out, key);
    out.reserve(8).float64(index);
    if (query) packQuery(out, query);
    byName.add(hashName(key), out.take());
  };

  run.options.progress?.stage("sorting the results into read order");
  let index = 0;
  for await (const batch of templates ?? []) {
    for (const template of batch) {
      // A query may have the name of the template, of a read, or of a read as MMseqs2 shortens it.
      const names = [
        template.name,
        ...template.reads.flatMap(({ name }) => [name, mmseqsName(name)]),
      ];
      for (const key of new Set(names.map(nameKey))) addByName({ key, index });
      packTemplate(out, template);
      keptTemplates.add(index++, out.take());
    }
  }
  for await (const batch of results) {
    for (const query of batch) addByName({ key: nameKey(query.name), index: index++, query });
  }

  for (const entries of groups(byName.sorted())) {
    for (const sameName of Map.groupBy(entries, (entry) => entry.key).values()) {
      // The sort is stable, so a template comes first, if there is one.
      const [{ index, query: orphan }] = sameName;
      if (templates && orphan) {
        const problem = `query ${quote(orphan.name)} is not among the reads`;
        throw new InputError(`${problem}; give the reads that the search used`);
      }
      const queries = mergeRuns(sameName.flatMap((entry) => entry.query ?? []), !templates);
      for (const query of queries) {
        packQuery(out, query);
        byReadOrder.add(index, out.take());
      }
    }
    await run.options.onIdle?.();
  }
  return {
    results: batchesOf(byReadOrder, (packed) => packed.query()),
    templates: batchesOf(keptTemplates, (packed) => packed.template()),
  };
}

/**
 * Unpacks the entries of the sort by name, and groups those with the same name hash. Different
 * names may share a hash, so the caller splits each group by key.
 */
function* groups(entries: Iterable<SortedEntry>): Generator<NameEntry[]> {
  let group: NameEntry[] = [];
  let groupKey = 0;
  for (const { key, bytes } of entries) {
    if (key !== groupKey && group.length > 0) {
      yield group;
      group = [];
    }
    groupKey = key;
    const packed = new Unpacker(bytes);
    group.push({
      key: packed.text()!,
      index: packed.number(),
      query: packed.isAtEnd ? undefined : packed.query(),
    });
  }
  yield group;
}

/**
 * Merges the results of one query that were scattered through the input, as in a sorted table
 * (`mayRunTogether`). In other formats, two queries of one name may be two mates, so they stay
 * apart unless `mergesWhole` is set, as it is when there are no reads.
 */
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

/** Unpacks a sorter's entries in order, in batches. */
async function* batchesOf<Item>(
  sorter: ExternalSorter,
  unpack: (packed: Unpacker) => Item,
): AsyncGenerator<Item[]> {
  let batch: Item[] = [];
  for (const { bytes } of sorter.sorted()) {
    if (batch.push(unpack(new Unpacker(bytes))) < BATCH_SIZE) continue;
    yield batch;
    batch = [];
  }
  yield batch;
}
