import { type MatchedTemplate, withoutHits } from "../engine/join/matched.ts";
import { bestCredibleHit } from "../engine/policies/mapper/candidates.ts";
import { Unpacker } from "../io/packing.ts";
import { type Hit, isSamePlace, type QueryRange } from "../model/hit.ts";
import { release } from "../model/slab.ts";
import { type DistinctRead, distinctReads } from "./distinct_reads.ts";
import { HitStore } from "./hit_store.ts";
import { searchPlainly } from "./plain_search.ts";
import type { Tier } from "./presets.ts";
import type { Found, SearchContext, Stretch } from "./search_context.ts";
import { searchForSeeds } from "./seed_search.ts";
import { unsettledStretches } from "./unsettled.ts";

const NOTHING_LEFT: readonly QueryRange[] = [];

/** Takes a chunk of reads through the tiers. */
export class ChunkSearch implements Disposable {
  readonly #bytes: Uint8Array;
  readonly #context: SearchContext;
  readonly #store: HitStore;
  readonly #reads: ReturnType<typeof distinctReads>;

  constructor(bytes: Uint8Array, context: SearchContext) {
    this.#bytes = bytes;
    this.#context = context;
    this.#store = new HitStore(context.run.options.openScratch);
    this.#reads = distinctReads(bytes);
  }

  /** The sequences that are left for a tier. */
  leftFor({ name, minLength = 1, maxLength = Infinity, isLastResort }: Tier): DistinctRead[] {
    return this.#reads.distinct.filter((read) =>
      read.length >= minLength && read.length <= maxLength && read.unsettled !== NOTHING_LEFT &&
      read.searchedBy !== name && !(isLastResort && this.#isPlaced(read))
    );
  }

  async search(tier: Tier, reads: readonly DistinctRead[] = this.leftFor(tier)): Promise<void> {
    if (reads.length === 0) return;
    for (const read of reads) read.searchedBy = tier.name;
    const context = this.#context;
    const onFound = (read: DistinctRead, found: Found): void => this.#add(read, found, tier);
    // Packed seeds have no alignments, and no e-values for the user's arguments to act on.
    if (!tier.seeding || !context.steps.realigner || context.blastnArgs.length > 0) {
      return await searchPlainly(tier, reads, context, onFound);
    }
    const stretches: Stretch<DistinctRead>[] = [];
    for (const read of reads) {
      if (read.unsettled) stretches.push(...read.unsettled.map((range) => ({ read, ...range })));
      else stretches.push({ read, queryStart: 1, queryEnd: read.length });
    }
    await searchForSeeds(tier, stretches, context, onFound);
  }

  /** How many of the reads have a place that `tier` found. */
  countPlaced(reads: readonly DistinctRead[], tier: Tier): number {
    return reads.filter((read) => read.tier === tier.name && this.#isPlaced(read)).length;
  }

  /** The templates, each with the hits that have been found. */
  *matched(): Generator<MatchedTemplate> {
    let next = 0;
    for (const packed = new Unpacker(this.#bytes, false); !packed.isAtEnd;) {
      const matched = withoutHits(packed.template());
      for (const read of matched.reads) {
        const distinct = this.#reads.ofReads[next++];
        const { isTruncated, tier, tooShort, lost } = distinct;
        read.hits = this.#store.get(distinct);
        read.isTruncated = isTruncated;
        read.tier = tier;
        matched.tooShort += tooShort;
        matched.lost += lost;
      }
      yield matched;
    }
  }

  [Symbol.dispose](): void {
    this.#store.close();
    release(this.#bytes);
  }

  #add(read: DistinctRead, found: Found, tier: Tier): void {
    const { bases } = found;
    const known = this.#store.get(read);
    // A later tier finds the places of an earlier one again.
    const news = known.length === 0 || this.#context.steps.realigner
      ? found.hits
      : found.hits.filter((hit) => !known.some((other) => isSamePlace(other, hit)));
    const { hits, isTruncated } = this.#context.steps.align(
      read.length,
      bases,
      known.length > 0 ? known.concat(news) : news,
    );
    if (known.length === 0 || this.#isBetter(bases, hits, known)) read.tier = tier.name;
    this.#store.put(read, hits);
    read.isTruncated ||= isTruncated || found.isTruncated;
    read.tooShort += found.tooShort ?? 0;
    read.lost += found.lost ?? 0;
    const unsettled = tier.sureWord && unsettledStretches(read.length, hits, tier.sureWord);
    if (unsettled) read.unsettled = unsettled.length > 0 ? unsettled : NOTHING_LEFT;
  }

  /** Whether `hits` give the read a place where `known` gave it none, or another. */
  #isBetter(bases: Uint8Array, hits: readonly Hit[], known: readonly Hit[]): boolean {
    const [best, old] = [this.#bestOf(bases, hits), this.#bestOf(bases, known)];
    return old === undefined || best !== undefined && !known.some((hit) => overlap(hit, best));
  }

  #isPlaced(read: DistinctRead): boolean {
    return this.#bestOf(read.bases(), this.#store.get(read)) !== undefined;
  }

  #bestOf(bases: Uint8Array, hits: readonly Hit[]): Hit | undefined {
    const { reference, steps } = this.#context;
    return bestCredibleHit(hits, bases, reference.totalLength, !!steps.realigner);
  }
}

function overlap(a: Hit, b: Hit): boolean {
  return a.reference === b.reference && a.reverse === b.reverse && a.start <= b.end &&
    b.start <= a.end;
}
