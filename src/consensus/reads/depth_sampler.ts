/**
 * Limits the depth at which `consensus` works, to bound its time and memory. A fragment is a read
 * or read pair, and a draft is the working sequence of a genome.
 */

import type { Interval } from "../sequence.ts";

/** Where a fragment lies: intervals of the drafts, by their index. */
export type Locus = readonly (Interval & { readonly target: number })[];

/** Depth is counted in bins of this size, which is well below the length of a read. */
const BIN_BASES = 32;
/** The sample is thinned again whenever it has grown by half, which bounds its memory. */
const GROWTH = 1.5;
/** A smaller sample takes too little memory to be worth thinning. */
const MIN_THINNED_ITEMS = 4096;

/**
 * Downsamples a stream of fragments to about `maxDepth`, in one pass and without bias by their
 * order. A fragment is kept with probability `maxDepth` over the lowest depth along it, so shallow
 * places lose nothing. The draw is a hash of its number, so every run keeps the same fragments.
 */
export class DepthSampler {
  readonly #depths: Uint32Array[];
  readonly #maxDepth: number;
  #kept: { id: number; locus: Locus }[] = [];
  #thinAt = MIN_THINNED_ITEMS;

  constructor(lengths: readonly number[], maxDepth: number) {
    this.#depths = lengths.map((length) => new Uint32Array(Math.ceil(length / BIN_BASES) + 1));
    this.#maxDepth = maxDepth;
  }

  /**
   * Adds a fragment to the depths, once where its mates overlap, and keeps it if it passes the
   * draw. `id` is its number in the input.
   */
  offer(id: number, locus: Locus): void {
    locus.forEach(({ target, start, end }, index) => {
      const before = locus[index - 1]?.target === target ? locus[index - 1] : undefined;
      for (let bin = binOf(start); bin <= binOf(end - 1); bin++) {
        const isCounted = before && bin >= binOf(before.start) && bin <= binOf(before.end - 1);
        if (!isCounted) this.#depths[target][bin]++;
      }
    });
    // Depths only grow, so a fragment that fails the draw now would fail it at the end too.
    if (drawOf(id) >= this.#probability(locus)) return;
    if (this.#kept.push({ id, locus }) >= this.#thinAt) this.#thin();
  }

  /** For the number of each kept fragment, its weight: how many fragments it stands for. */
  finish(): Map<number, number> {
    this.#thin();
    return new Map(this.#kept.map(({ id, locus }) => [id, 1 / this.#probability(locus)]));
  }

  /** Drops the kept fragments that fail the draw at the depths counted so far. */
  #thin(): void {
    this.#kept = this.#kept.filter(({ id, locus }) => drawOf(id) < this.#probability(locus));
    this.#thinAt = Math.max(MIN_THINNED_ITEMS, GROWTH * this.#kept.length);
  }

  /** The probability of keeping a fragment: the target depth over the lowest depth along it. */
  #probability(locus: Locus): number {
    let lowest = Infinity;
    for (const { target, start, end } of locus) {
      for (let bin = binOf(start); bin <= binOf(end - 1); bin++) {
        lowest = Math.min(lowest, this.#depths[target][bin]);
      }
    }
    return Math.min(1, this.#maxDepth / lowest);
  }
}

/** A fragment's reproducible pseudo-random number from 0 to 1, by the finalizer of MurmurHash3. */
function drawOf(id: number): number {
  let hash = Math.imul(id ^ id >>> 16, 0x85ebca6b) + 0x9e3779b9 | 0;
  hash = Math.imul(hash ^ hash >>> 13, 0xc2b2ae35);
  return ((hash ^ hash >>> 16) >>> 0) / 2 ** 32;
}

function binOf(position: number): number {
  return Math.floor(position / BIN_BASES);
}
