import { type MatchedTemplate, withoutHits } from "../engine/join/matched.ts";
import { bestCredibleHit } from "../engine/policies/mapper/places.ts";
import { Unpacker } from "../io/packing.ts";
import { decodeText } from "../model/ascii.ts";
import { type Hit, isSamePlace, type QueryRange } from "../model/hit.ts";
import type { Template } from "../model/read.ts";
import { HitStore, type StoredHits } from "./hit_store.ts";
import { searchPlainly } from "./plain_search.ts";
import type { Tier } from "./presets.ts";
import type { Found, SearchContext, Sought, Stretch } from "./search_context.ts";
import { searchForSeeds } from "./seed_search.ts";
import { unsettledStretches } from "./unsettled.ts";

/** What is known so far of the reads that have one sequence. */
export interface Progress extends Sought {
  hits: StoredHits;
  isCut: boolean;
  tooShort: number;
  lost: number;
  /** The tier that found the best place. */
  tier: string | undefined;
  /** What is left to search. Missing where that is the whole read. */
  unsettled: readonly QueryRange[] | undefined;
}

const NO_HITS: Hit[] = [];

/** Takes a chunk of reads through the tiers. A sequence that many reads have is searched once. */
export class ChunkSearch implements Disposable {
  readonly #context: SearchContext;
  readonly #store: HitStore;
  readonly #templates: Template[] = [];
  /** For each read of the templates. */
  readonly #progress: Progress[] = [];
  readonly #distinct: Progress[];

  constructor(bytes: Uint8Array, context: SearchContext) {
    this.#context = context;
    this.#store = new HitStore(context.run.options.openScratch);
    const bySequence = new Map<string, Progress>();
    for (const packed = new Unpacker(bytes, false); !packed.isAtEnd;) {
      const template = packed.template();
      this.#templates.push(template);
      for (const { name, bases } of template.reads) {
        const key = decodeText(bases);
        let progress = bySequence.get(key);
        if (progress === undefined) {
          progress = {
            name,
            bases,
            hits: NO_HITS,
            isCut: false,
            tooShort: 0,
            lost: 0,
            tier: undefined,
            unsettled: undefined,
          };
          bySequence.set(key, progress);
        }
        this.#progress.push(progress);
      }
    }
    this.#distinct = [...bySequence.values()];
  }

  /** The sequences that are left for a tier. */
  leftFor({ minLength = 1, maxLength = Infinity, isLastResort }: Tier): Progress[] {
    return this.#distinct.filter((read) =>
      read.bases.length >= minLength && read.bases.length <= maxLength &&
      read.unsettled?.length !== 0 &&
      !(isLastResort && this.#bestOf(read, this.#store.get(read.hits)))
    );
  }

  async search(tier: Tier, reads: readonly Progress[] = this.leftFor(tier)): Promise<void> {
    if (reads.length === 0) return;
    const context = this.#context;
    const onFound = (read: Progress, found: Found): void => this.#add(read, found, tier);
    // Packed seeds have no alignments, and no e-values for the user's arguments to act on.
    if (!tier.seeding || !context.placer.isRealigning || context.blastnArgs.length > 0) {
      return await searchPlainly(tier, reads, context, onFound);
    }
    const stretches: Stretch<Progress>[] = [];
    for (const read of reads) {
      if (read.unsettled) stretches.push(...read.unsettled.map((range) => ({ read, ...range })));
      else stretches.push({ read, queryStart: 1, queryEnd: read.bases.length });
    }
    await searchForSeeds(tier, stretches, context, onFound);
  }

  /** How many of the reads have a place that `tier` found. */
  countPlaced(reads: readonly Progress[], tier: Tier): number {
    return reads.filter((read) =>
      read.tier === tier.name && this.#bestOf(read, this.#store.get(read.hits))
    ).length;
  }

  /** The templates, each with the hits that have been found. */
  *matched(): Generator<MatchedTemplate> {
    let next = 0;
    for (const template of this.#templates) {
      const matched = withoutHits(template);
      for (const read of matched.reads) {
        const { hits, isCut, tier, tooShort, lost } = this.#progress[next++];
        read.hits = this.#store.get(hits);
        read.isCut = isCut;
        read.tier = tier;
        matched.tooShort += tooShort;
        matched.lost += lost;
      }
      yield matched;
    }
  }

  [Symbol.dispose](): void {
    this.#store.close();
  }

  #add(read: Progress, found: Found, tier: Tier): void {
    const known = this.#store.get(read.hits);
    // A later tier finds the places of an earlier one again.
    const news = known.length === 0 || this.#context.placer.isRealigning
      ? found.hits
      : found.hits.filter((hit) => !known.some((other) => isSamePlace(other, hit)));
    const { hits, isCut } = this.#context.placer.align(
      read.bases.length,
      read.bases,
      known.length > 0 ? known.concat(news) : news,
    );
    if (known.length === 0 || this.#isBetter(read, hits, known)) read.tier = tier.name;
    read.hits = this.#store.put(hits);
    read.isCut ||= isCut || found.isCut;
    read.tooShort += found.tooShort ?? 0;
    read.lost += found.lost ?? 0;
    if (tier.sureWord) read.unsettled = unsettledStretches(read.bases.length, hits, tier.sureWord);
  }

  /** Whether `hits` give the read a place where `known` gave it none, or another. */
  #isBetter(read: Progress, hits: readonly Hit[], known: readonly Hit[]): boolean {
    const [best, old] = [this.#bestOf(read, hits), this.#bestOf(read, known)];
    return old === undefined || best !== undefined && !known.some((hit) => overlap(hit, best));
  }

  #bestOf({ bases }: Progress, hits: readonly Hit[]): Hit | undefined {
    const { reference, placer } = this.#context;
    return bestCredibleHit(hits, bases, reference.totalLength, placer.isRealigning);
  }
}

function overlap(a: Hit, b: Hit): boolean {
  return a.reference === b.reference && a.reverse === b.reverse && a.start <= b.end &&
    b.start <= a.end;
}
