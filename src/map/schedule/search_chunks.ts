/** Which chunks a run searches, how many at once, and how long they wait for the insert size. */

import type {
  Fragment,
  InsertSizeSample,
} from "../../engine/policies/mapper/estimate_insert_size.ts";
import type { Spool } from "../../io/spool.ts";
import type { FolderNames } from "../../system/temporary_folder.ts";
import { type Chunk, ReadTable } from "../read_table.ts";
import { type CutChunk, MAX_CHUNK_BASES } from "./chunks.ts";
import { GroupSearch, type GroupSearchSetup } from "./group_search.ts";
import type { SearchedChunk } from "./map_service.ts";
import { orderedJobs } from "./ordered_jobs.ts";
import { parkChunk } from "./park_chunk.ts";

export interface ScheduleSetup extends GroupSearchSetup {
  /** Missing where the run learns no insert size. */
  readonly sample: InsertSizeSample | undefined;
  /** Where chunks wait until the sample is full. */
  readonly spool: Spool;
  readonly folder: FolderNames;
}

interface Group {
  readonly chunks: readonly CutChunk[];
  /** The search of each chunk in the k-mer index, which has already started. */
  readonly indexed: readonly Promise<SearchedChunk>[];
  readonly sampled: PromiseWithResolvers<void>;
}

/** More would spare calls of BLAST where few reads need it, and cost memory. */
const CHUNKS_PER_GROUP = 4;
const GROUP_BASES = CHUNKS_PER_GROUP * MAX_CHUNK_BASES;

/** The searched chunks of this shard, in order. None comes before the sample of insert sizes is full. */
export async function* searchChunks(
  chunks: AsyncIterable<CutChunk>,
  setup: ScheduleSetup,
): AsyncGenerator<Chunk> {
  const { lanes, threads, sample, spool, folder, isOwn } = setup;
  const search = new GroupSearch(setup);
  const observe = (chunk: Chunk): Promise<{ chunk: Chunk; fragments: Fragment[] }> =>
    sample && !sample.isFull
      ? lanes.use(chunk.index, (lane) => lane.call("observe", { chunk, most: sample.wanted }))
      : Promise.resolve({ chunk, fragments: [] });
  // One group more than the threads need keeps them busy while BLAST searches the leftovers of another.
  const width = Math.ceil(threads / CHUNKS_PER_GROUP) + Math.min(threads - 1, 1);
  const results = orderedJobs(groupsOf(chunks, search, setup), width, async (group) => {
    const searched = await search.search(group.indexed);
    return { group, observed: await Promise.all(searched.map(observe)) };
  });

  const parked: (() => Chunk)[] = [];
  function* unpark(): Generator<Chunk> {
    for (const restore of parked.splice(0)) yield restore();
    spool.close();
  }
  for await (const { group, observed } of results) {
    observed.forEach(({ fragments }, i) => sample?.add(fragments, group.chunks[i].bases));
    group.sampled.resolve();
    for (const { chunk } of observed) {
      if (!isOwn(chunk)) new ReadTable(chunk, folder).remove();
      else if (sample && !sample.isFull) parked.push(parkChunk(chunk, spool));
      else {
        yield* unpark();
        yield chunk;
      }
    }
  }
  yield* unpark();
}

/**
 * All shards must hold the same trials and learn the same insert size. So a shard also searches the
 * chunks of others, one at a time, for as long as those are still open.
 */
async function* groupsOf(
  chunks: AsyncIterable<CutChunk>,
  search: GroupSearch,
  setup: ScheduleSetup,
): AsyncGenerator<Group> {
  const { sample, trials, isOwn } = setup;
  const isSampled = ({ shortestRead, longestRead }: CutChunk): boolean =>
    sample?.isFull === false ||
    trials.some(({ wanted, tier: { minLength = 1, maxLength = Infinity } }) =>
      wanted > 0 && longestRead >= minLength && shortestRead <= maxLength
    );
  let open: CutChunk[] = [];
  let indexed: Promise<SearchedChunk>[] = [];
  let lastSampled = Promise.resolve();
  function* close(): Generator<Group> {
    if (open.length === 0) return;
    const group = { chunks: open, indexed, sampled: Promise.withResolvers<void>() };
    [open, indexed, lastSampled] = [[], [], group.sampled.promise];
    yield group;
  }
  for await (const chunk of chunks) {
    if (!isOwn(chunk)) {
      if (!isSampled(chunk)) continue;
      yield* close();
      await lastSampled;
      if (!isSampled(chunk)) continue;
    }
    open.push(chunk);
    indexed.push(search.searchIndex(chunk));
    // A failure is reported when the group is awaited.
    indexed.at(-1)!.catch(() => {});
    const bases = open.reduce((sum, { bases }) => sum + bases, 0);
    if (!isOwn(chunk) || bases >= GROUP_BASES && !chunk.isLast) yield* close();
  }
  yield* close();
}
