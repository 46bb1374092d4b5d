import type { Database, DatabaseMaker } from "../finders/blast/database.ts";
import type { Chunk } from "../read_table.ts";
import type { Tier } from "../tiers/presets.ts";
import type { Trial } from "../tiers/trial.ts";
import { SMALL_REFERENCE } from "./chunks.ts";
import type { Lanes } from "./lanes.ts";
import type { SearchedChunk } from "./map_service.ts";

export interface GroupSearchSetup {
  readonly tiers: readonly Tier[];
  readonly trials: readonly Trial[];
  readonly lanes: Lanes;
  readonly databases: DatabaseMaker;
  readonly threads: number;
  readonly referenceLength: number;
  readonly isOwn: (chunk: Chunk) => boolean;
}

/** Each call of BLAST scans the reference. Reads of a hundredth of its length take about as long. */
const REFERENCE_BASES_PER_READ_BASE = 100;
const MIN_CALL_BASES = 20_000;
/** Bounds the memory of a call against a large reference. */
const MAX_CALL_BASES = 4_000_000;

/** Takes groups of chunks through the tiers. What the chunks of a group leave for BLAST shares its calls. */
export class GroupSearch {
  readonly #setup: GroupSearchSetup;
  /** Trials go by the order of the input, so each group waits for those of the last. */
  #lastTrials: Promise<unknown> = Promise.resolve();
  #groups = 0;

  constructor(setup: GroupSearchSetup) {
    this.#setup = setup;
  }

  /** Takes the results of `searchIndex` through the other tiers. Groups must come in their order. */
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
      this.#holdTrials(group)
    );
    this.#lastTrials = afterTrials.then(() => {}, () => {});
    const group = await afterTrials;
    const passed = trials.filter((trial) => !trial.hasFailed).map(({ tier }) =>
      tiers.indexOf(tier)
    );
    return (await this.#searchWithBlast(group, passed)).map(({ chunk }) => chunk);
  }

  /** A chunk need not wait for the rest of its group to be searched in the k-mer index. */
  async searchIndex(chunk: Chunk): Promise<SearchedChunk> {
    const { tiers, databases } = this.#setup;
    const [searched] = await this.#call(
      [chunk],
      this.#indexesOf(({ finder }) => finder === "index"),
    );
    const needed = tiers.filter((_, index) => searched.left[index].reads > 0);
    // BLAST's database is made while the other chunks are searched. A failure is reported on its use.
    if (needed.length > 0) databases.readyFor(needed).catch(() => {});
    return searched;
  }

  /** Until a trial is decided, it has taken every read that reached its tier. */
  async #holdTrials(group: SearchedChunk[]): Promise<SearchedChunk[]> {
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

  #countCalls(bases: number): number {
    const { threads, referenceLength } = this.#setup;
    // Against a small reference, starting BLAST is a third of a call, so in a long input two
    // groups run side by side, on half the threads each. The number of calls changes no result.
    const isSmall = referenceLength <= SMALL_REFERENCE;
    const ownThreads = isSmall && this.#groups > 2 ? Math.ceil(threads / 2) : threads;
    const worthwhile = Math.max(MIN_CALL_BASES, referenceLength / REFERENCE_BASES_PER_READ_BASE);
    return Math.max(
      Math.min(ownThreads, Math.round(bases / worthwhile)),
      isSmall ? 1 : Math.ceil(bases / MAX_CALL_BASES),
    );
  }

  #call(
    chunks: readonly Chunk[],
    tierIndexes: readonly number[],
    database?: Database,
  ): Promise<SearchedChunk[]> {
    const request = { chunks, tierIndexes, database };
    return this.#setup.lanes.use(chunks[0].index, (lane) => lane.call("search", request));
  }

  #indexesOf(isChosen: (tier: Tier) => boolean): number[] {
    return this.#setup.tiers.flatMap((tier, index) => isChosen(tier) ? index : []);
  }
}
