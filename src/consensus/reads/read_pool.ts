/**
 * Recruits reads from temporary storage into memory. A template is a read or pair as it was in the
 * input, and a fragment is a template that has been cleaned and admitted. A template is located
 * once its k-mers match a draft (the working sequence of a genome).
 *
 * The store holds all templates of the run, and a waiting template is one not yet located. A
 * fragment's placements are its alignments that count as evidence.
 */

import type { Template } from "../../model/read.ts";
import type { Aligner } from "../alignment/aligner.ts";
import type { KmerFilter } from "../alignment/kmer_filter.ts";
import type { Draft } from "../draft.ts";
import { cleanReads } from "./clean_reads.ts";
import { DepthSampler, type Locus } from "./depth_sampler.ts";
import type { Fragment } from "./fragment.ts";
import type { ReadStore, StoredTemplate } from "./read_store.ts";

/**
 * At this depth, the share of an allele is known to about three points, and more only costs time.
 */
const MAX_DEPTH = 200;
/** A long genome is sampled to a lower depth, but not below `MIN_DEPTH`, to bound the memory. */
const MAX_SAMPLED_BASES = 20_000_000;
const MIN_DEPTH = 40;
/**
 * A fragment with a smaller fraction of its bases aligned is poorly placed, and BLAST may do
 * better.
 */
const MIN_ALIGNED_SHARE = 0.8;

/**
 * The fragments that are in use: a cleaned sample of those that belong to a draft. The others,
 * which may be millions of a host's, stay in the store until a draft has grown to reach them.
 */
export class ReadPool {
  readonly fragments: Fragment[] = [];
  /** The reads of the templates that have been located, whether the sample kept them or not. */
  locatedReads = 0;
  readonly #store: ReadStore;
  readonly #minDepth: number;
  readonly #isLocated: Uint8Array;

  constructor(store: ReadStore, minDepth: number) {
    this.#store = store;
    this.#minDepth = minDepth;
    this.#isLocated = new Uint8Array(store.templateCount);
  }

  /**
   * Adds to the pool a sample of the waiting templates that now match a draft, and returns it.
   * `filter` has the k-mers that are new since the last call, so that other reads can be skipped. A
   * template that matches stops waiting, even if it is not sampled.
   */
  recruit(drafts: readonly Draft[], aligner: Aligner, filter?: KmerFilter): Promise<Fragment[]> {
    return this.#admit(drafts, ({ block, bounds }) => {
      let mayMatch = filter === undefined;
      for (let i = 0; !mayMatch && i < bounds.length; i += 2) {
        mayMatch = filter!.mayShareKmer(block, bounds[i], bounds[i + 1]);
      }
      const locus = [];
      for (let i = 0; mayMatch && i < bounds.length; i += 2) {
        const place = aligner.locate(block.subarray(bounds[i], bounds[i + 1]));
        if (place) locus.push(place);
      }
      return locus;
    });
  }

  /**
   * Adds a sample of the waiting templates that `locate` finds a place for, and returns it. The
   * sample has a depth of at least twice `minDepth` where the reads allow, and a fragment's weight
   * is the number of templates that it stands for.
   */
  async #admit(
    drafts: readonly Draft[],
    locate: (stored: StoredTemplate) => Locus,
  ): Promise<Fragment[]> {
    if (this.locatedReads === this.#store.readCount) return [];
    const lengths = drafts.map(({ bases }) => bases.length);
    const affordable = MAX_SAMPLED_BASES / lengths.reduce((sum, length) => sum + length, 0);
    const depth = Math.max(
      2 * this.#minDepth,
      Math.min(MAX_DEPTH, Math.max(MIN_DEPTH, affordable)),
    );
    const sampler = new DepthSampler(lengths, depth);
    await this.#store.scan((stored) => {
      if (this.#isLocated[stored.id]) return;
      const locus = locate(stored);
      if (locus.length === 0) return;
      this.#isLocated[stored.id] = 1;
      this.locatedReads += stored.bounds.length / 2;
      sampler.offer(stored.id, locus);
    });
    const weights = sampler.finish();
    const admitted: Fragment[] = [];
    // Reads share their memory in slabs, so those of a fragment are unpacked only once it is sure to stay.
    if (weights.size > 0) {
      await this.#store.scan(({ id, unpack }) => {
        const weight = weights.get(id);
        if (weight) {
          admitted.push({
            id,
            weight,
            reads: cleanReads(unpack()),
            candidates: [],
            placements: [],
          });
        }
      });
    }
    for (const fragment of admitted) this.fragments.push(fragment);
    return admitted;
  }

  /** How many reads have no place, in the store or in the pool. They may be of a further virus. */
  get unplacedReads(): number {
    return this.#countWaitingReadsPlus(({ placements }) => placements.length === 0);
  }

  /**
   * The number of reads in `poorlyPlacedTemplates`. It decides whether a BLAST search is worth
   * running.
   */
  get poorlyPlacedReads(): number {
    return this.#countWaitingReadsPlus(isPoorlyPlaced);
  }

  /**
   * The number of reads not yet located, plus those of the pool's fragments that pass `isCounted`.
   */
  #countWaitingReadsPlus(isCounted: (fragment: Fragment) => boolean): number {
    const waiting = this.#store.readCount - this.locatedReads;
    return this.fragments.filter(isCounted).reduce((sum, { reads }) => sum + reads.length, waiting);
  }

  /**
   * The templates that are not located or are poorly placed, in batches, for a search with BLAST.
   */
  *poorlyPlacedTemplates(): Generator<Template[]> {
    const failed = new Set(this.fragments.filter(isPoorlyPlaced).map(({ id }) => id));
    for (const batch of this.#store.batches()) {
      yield batch.filter(({ id }) => !this.#isLocated[id] || failed.has(id))
        .map(({ template }) => template);
    }
  }
}

/** Whether so little of a fragment aligns that the rest may be too diverged for k-mers. */
function isPoorlyPlaced({ reads, placements }: Fragment): boolean {
  const aligned = placements.reduce(
    (sum, { queryStart, queryEnd }) => sum + queryEnd - queryStart,
    0,
  );
  return aligned < MIN_ALIGNED_SHARE * reads.reduce((sum, { bases }) => sum + bases.length, 0);
}
