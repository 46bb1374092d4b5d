/**
 * Decides which chunks (batches of reads) a run searches, and how many at once. Chunks are searched
 * in groups that share BLAST calls. A shard is a run that maps only its own part of the chunks.
 *
 * The sample is the set of read pairs from which the insert size is estimated. To observe a chunk
 * is to measure its pairs for the sample, and to park it is to store it until the sample is full.
 * `isOwn` tells whether a chunk belongs to this shard, and `lanes` is the thread pool.
 */

import type {
  Fragment,
  InsertSizeSample,
} from "../../engine/policies/mapper/estimate_insert_size.ts";
import type { Spool } from "../../io/spool.ts";
import type { FolderNames } from "../../system/temporary_folder.ts";
import { type Chunk, ReadTable } from "../read_table.ts";
import type { CutChunk } from "./chunks.ts";
import { GroupSearch, type GroupSearchSetup } from "./group_search.ts";
import type { SearchedChunk } from "./map_service.ts";
import { orderedJobs } from "./ordered_jobs.ts";
import { parkChunk } from "./park_chunk.ts";
import { CHUNKS_PER_GROUP, GROUP_BASES } from "./thresholds.ts";

export interface ScheduleSetup extends GroupSearchSetup {
  /** Fragments for the insert size estimate. Undefined if the run needs no estimate. */
  readonly sample: InsertSizeSample | undefined;
  /** Stores searched chunks until the sample is full. */
  readonly spool: Spool;
  readonly folder: FolderNames;
}

interface Group {
  readonly chunks: readonly CutChunk[];
  /** Each chunk's search in the k-mer index, already started. */
  readonly indexed: readonly Promise<SearchedChunk>[];
  /** Resolved once the group has contributed to the insert size sample and the trials. */
  readonly sampled: PromiseWithResolvers<void>;
}

/**
 * Searches the chunks, and yields those of this shard in input order. Pairing needs the insert
 * size, so chunks are held back until the sample is full or the input ends. The chunks of other
 * shards are freed once they have been observed.
 */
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
  // One extra group keeps the threads busy while BLAST searches another's remaining reads.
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
 * Collects chunks into groups, and starts each chunk's search in the k-mer index.
 *
 * All shards must estimate the same insert size, and reach the same verdict in each trial (a test
 * of a slow search on the first reads). Until those samples are complete, a shard therefore also
 * searches the chunks of other shards, one at a time. A group is closed at `GROUP_BASES` read
 * bases, except that the small chunks at the end of the input (`isLast`) stay together.
 */
async function* groupsOf(
  chunks: AsyncIterable<CutChunk>,
  search: GroupSearch,
  setup: ScheduleSetup,
): AsyncGenerator<Group> {
  const { sample, trials, isOwn } = setup;
  /** Whether the insert size sample or an incomplete trial could use reads of this chunk. */
  const isSampled = ({ shortestRead, longestRead }: CutChunk): boolean =>
    sample?.isFull === false ||
    trials.some(({ wanted, tier: { minLength = 1, maxLength = Infinity } }) =>
      wanted > 0 && longestRead >= minLength && shortestRead <= maxLength
    );
  let pending: CutChunk[] = [];
  let indexed: Promise<SearchedChunk>[] = [];
  let lastSampled = Promise.resolve();
  /** Yields the chunks collected so far as a group, and starts a new one. */
  function* closeGroup(): Generator<Group> {
    if (pending.length === 0) return;
    const group = { chunks: pending, indexed, sampled: Promise.withResolvers<void>() };
    [pending, indexed, lastSampled] = [[], [], group.sampled.promise];
    yield group;
  }
  for await (const chunk of chunks) {
    if (!isOwn(chunk)) {
      if (!isSampled(chunk)) continue;
      yield* closeGroup();
      await lastSampled;
      if (!isSampled(chunk)) continue;
    }
    pending.push(chunk);
    indexed.push(search.searchIndex(chunk));
    // A failure is reported when the group is awaited.
    indexed.at(-1)!.catch(() => {});
    const bases = pending.reduce((sum, { bases }) => sum + bases, 0);
    if (!isOwn(chunk) || bases >= GROUP_BASES && !chunk.isLast) yield* closeGroup();
  }
  yield* closeGroup();
}
