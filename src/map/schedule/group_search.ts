/**
 * Schedules the tiers (successive searches) for a group of chunks (batches of reads). Each chunk is
 * searched in the k-mer index separately. The reads that still need BLAST are pooled across the
 * group, because each BLAST call has a fixed cost. A trial runs a slow tier on a sample of reads,
 * to decide whether it runs on the rest.
 *
 * A tier's `finder` is "index" if it uses the k-mer index, and otherwise it uses BLAST. `left[i]`
 * counts the reads and bases of a chunk that tier i has still to search. `lanes` is the thread
 * pool. A shard is a run that maps only its share of the chunks.
 */

import type { Database, DatabaseMaker } from "../finders/blast/database.ts";
import type { Chunk } from "../read_table.ts";
import type { Tier } from "../tiers/presets.ts";
import type { Trial } from "../tiers/trial.ts";
import type { Lanes } from "./lanes.ts";
import type { SearchedChunk } from "./map_service.ts";
import {
  MAX_CALL_BASES,
  MIN_CALL_BASES,
  REFERENCE_BASES_PER_READ_BASE,
  SMALL_REFERENCE,
} from "./thresholds.ts";

export interface GroupSearchSetup {
  readonly tiers: readonly Tier[];
  readonly trials: readonly Trial[];
  readonly lanes: Lanes;
  readonly databases: DatabaseMaker;
  readonly threads: number;
  readonly referenceLength: number;
  /** Whether a chunk belongs to this shard. */
  readonly isOwn: (chunk: Chunk) => boolean;
}

/** Searches groups of chunks on the thread pool. Several groups may be in progress at once. */
export class GroupSearch {
  readonly #setup: GroupSearchSetup;
  /** Trials must see reads in input order, so each group waits for those of the previous one. */
  #lastTrials: Promise<unknown> = Promise.resolve();
  #groups = 0;

  constructor(setup: GroupSearchSetup) {
    this.#setup = setup;
  }

  /**
   * Takes the results of `searchIndex` through the BLAST tiers: first those that always run, then
   * the trials, then the tiers that passed. Must be called for the groups in input order.
   */
  async search(indexed: readonly Promise<SearchedChunk>[]): Promise<Chunk[]> {
    this.#groups++;
    const { tiers, trials } = this.#setup;
    const isOnTrial = (tier: Tier): boolean => trials.some((trial) => trial.tier === tier);
    const beforeTrials = Promise.all(indexed)
      .then((results) =>
        this.#searchWithBlast(
          results,
          this.#indexesOf((tier) => tier.finder !== "index" && !isOnTrial(tier)),
        )
      );
    const afterTrials = Promise.all([beforeTrials, this.#lastTrials]).then(([group]) =>
      this.#runTrials(group)
    );
    this.#lastTrials = afterTrials.then(() => {}, () => {});
    const group = await afterTrials;
    const passed = trials.filter((trial) => !trial.hasFailed).map(({ tier }) =>
      tiers.indexOf(tier)
    );
    return (await this.#searchWithBlast(group, passed)).map(({ chunk }) => chunk);
  }

  /** Searches one chunk in the k-mer index, without waiting for the rest of its group. */
  async searchIndex(chunk: Chunk): Promise<SearchedChunk> {
    const { tiers, databases } = this.#setup;
    const [searched] = await this.#call(
      [chunk],
      this.#indexesOf(({ finder }) => finder === "index"),
    );
    const needed = tiers.filter((_, index) => searched.left[index].reads > 0);
    // Start building the BLAST database now. A failure is reported when the database is used.
    if (needed.length > 0) databases.readyFor(needed).catch(() => {});
    return searched;
  }

  /**
   * Gives the group's reads to any trial that is incomplete, and counts the reads that a failed
   * tier skips. An incomplete trial has searched every read that reached its tier. The counts are
   * added to the trials, which all groups share. `wanted` is the number of reads that a trial still
   * needs, and it fails if it maps (`placed`) too few of them.
   */
  async #runTrials(group: SearchedChunk[]): Promise<SearchedChunk[]> {
    const { tiers, trials, lanes, databases, isOwn } = this.#setup;
    for (const trial of trials) {
      const tierIndex = tiers.indexOf(trial.tier);
      if (trial.wanted > 0 && group.some(({ left }) => left[tierIndex].reads > 0)) {
        const chunks = group.map(({ chunk }) => chunk);
        const database = await databases.readyFor([trial.tier]);
        const request = { chunks, tierIndex, count: trial.wanted, database };
        const result = await lanes.use(chunks[0].index, (lane) => lane.call("tryTier", request));
        trial.tried += result.tried;
        trial.placed += result.placed;
        group = result.group;
      }
      for (const { chunk, left } of trial.hasFailed ? group : []) {
        if (isOwn(chunk)) trial.skipped += left[tierIndex].reads;
      }
    }
    return group;
  }

  /**
   * Runs the given tiers on the group's remaining reads. The chunks are divided among parallel
   * calls with about equal numbers of bases, and are returned in their original order.
   */
  async #searchWithBlast(
    group: SearchedChunk[],
    tierIndexes: readonly number[],
  ): Promise<SearchedChunk[]> {
    const needed = tierIndexes.filter((index) => group.some(({ left }) => left[index].reads > 0));
    if (needed.length === 0) return group;
    const basesOf = ({ left }: SearchedChunk): number =>
      Math.max(...needed.map((index) => left[index].bases));
    const total = group.reduce((sum, searched) => sum + basesOf(searched), 0);
    const calls = this.#countCalls(total);
    let before = 0;
    const shares = Map.groupBy(group, (searched) => {
      const middle = (before += basesOf(searched)) - basesOf(searched) / 2;
      return Math.min(calls - 1, Math.floor(calls * middle / total));
    });
    const { tiers, databases } = this.#setup;
    const database = await databases.readyFor(needed.map((index) => tiers[index]));
    const results = [...shares.values()].map((share) =>
      this.#call(share.map(({ chunk }) => chunk), needed, database)
    );
    return (await Promise.all(results)).flat();
  }

  /**
   * The number of parallel BLAST calls for this many read bases: up to one per thread, if each has
   * enough work, and more if memory requires it. The number does not affect the results.
   */
  #countCalls(bases: number): number {
    const { threads, referenceLength } = this.#setup;
    // On a small reference, BLAST's start-up is a third of a call. A long input (more than two
    // groups so far) therefore runs two groups at once, each on half of the threads.
    const isSmall = referenceLength <= SMALL_REFERENCE;
    const ownThreads = isSmall && this.#groups > 2 ? Math.ceil(threads / 2) : threads;
    // A call needs enough read bases to repay starting BLAST and scanning the whole reference.
    const worthwhile = Math.max(MIN_CALL_BASES, referenceLength / REFERENCE_BASES_PER_READ_BASE);
    return Math.max(
      Math.min(ownThreads, Math.round(bases / worthwhile)),
      isSmall ? 1 : Math.ceil(bases / MAX_CALL_BASES),
    );
  }

  /** Runs the given tiers on the chunks, on the next free thread. */
  #call(
    chunks: readonly Chunk[],
    tierIndexes: readonly number[],
    database?: Database,
  ): Promise<SearchedChunk[]> {
    const request = { chunks, tierIndexes, database };
    return this.#setup.lanes.use(chunks[0].index, (lane) => lane.call("search", request));
  }

  /**
   * The positions of the chosen tiers in the run's list, by which requests to threads name them.
   */
  #indexesOf(isChosen: (tier: Tier) => boolean): number[] {
    return this.#setup.tiers.flatMap((tier, index) => isChosen(tier) ? index : []);
  }
}
