/**
 * Cuts the input into chunks: batches of reads that one thread maps together. A template is a
 * single read or a pair, and is never split.
 *
 * A tier is one of the successive searches that a chunk goes through. A "plain" tier is an ordinary
 * BLAST search, in which BLAST aligns every read. The other tiers only find seeds (ungapped
 * matches) for our own aligner, which is several times faster. A shard is a run that maps only its
 * share of the chunks.
 */

import { ByteWriter } from "../../io/byte_writer.ts";
import { packTemplate } from "../../io/packing.ts";
import type { Template } from "../../model/read.ts";
import { release } from "../../model/util/slab.ts";
import type { Chunk } from "../read_table.ts";
import type { Tier } from "../tiers/presets.ts";
import {
  MAX_CHUNK_BASES,
  MAX_LAST_CHUNKS,
  MIN_CHUNK_BASES,
  MIN_READ_BASES,
  PLAIN_CHUNK_BASES,
  REFERENCE_BASES_PER_READ_BASE,
  SMALL_REFERENCE,
} from "./thresholds.ts";

export interface ChunkSizes {
  /** The target number of read bases in a chunk. */
  readonly bases: number;
  /** The number of chunks to cut the end of the input into, given its number of bases. */
  readonly countLast: (bases: number) => number;
}

/** A chunk, with the sizes that the scheduler needs. */
export interface CutChunk extends Chunk {
  readonly bases: number;
  readonly shortestRead: number;
  readonly longestRead: number;
  /** Whether it is one of the smaller chunks at the end of the input. */
  readonly isLast: boolean;
}

/**
 * Chooses the chunk sizes of a run. Each BLAST call has a fixed cost, for starting and for scanning
 * the whole reference, so a chunk must hold enough work to justify it.
 *
 * Without a plain tier, reads are searched quickly, so chunks are as large as memory allows. With
 * one, smaller chunks suffice, but they grow with the reference, because the scan takes longer.
 */
export function chunkSizes(tiers: readonly Tier[], referenceLength: number): ChunkSizes {
  if (tiers.every(({ finder }) => finder !== "plain")) {
    return {
      bases: MAX_CHUNK_BASES,
      // The end of the input holds up to two full chunks. On a small reference, each takes only
      // about a second, so many small chunks would mostly add overhead. Two or four parts keep each
      // to about half a full chunk at most.
      countLast: referenceLength > SMALL_REFERENCE
        ? () => MAX_LAST_CHUNKS
        : (bases) => bases > MAX_CHUNK_BASES ? 4 : 2,
    };
  }
  const worthwhile = referenceLength / REFERENCE_BASES_PER_READ_BASE;
  const bases = Math.min(Math.max(PLAIN_CHUNK_BASES, worthwhile), MAX_CHUNK_BASES);
  return { bases, countLast: () => MAX_LAST_CHUNKS };
}

/**
 * Yields the chunks in input order. Up to two chunks of reads are held back, so that the end of the
 * input can be divided evenly among threads. Boundaries depend only on the input, so the output is
 * the same for any number of threads and shards.
 */
export async function* cutIntoChunks(
  batches: AsyncIterable<readonly Template[]>,
  sizes: ChunkSizes,
): AsyncGenerator<CutChunk> {
  const queue = new TemplateQueue(sizes.bases);
  for await (const templates of batches) {
    for (const template of templates) {
      if (queue.bases >= 2 * sizes.bases) yield queue.take(sizes.bases, false);
      queue.add(template);
    }
  }
  // About `MIN_CHUNK_BASES` is the least work that justifies another thread.
  const parts = Math.min(sizes.countLast(queue.bases), Math.ceil(queue.bases / MIN_CHUNK_BASES));
  for (let left = parts; queue.bases > 0; left--) yield queue.take(queue.bases / left, true);
  queue.free();
}

/** The sizes recorded for each template: packed bytes, bases, and shortest and longest read. */
const [BYTES, BASES, SHORTEST, LONGEST] = [0, 1, 2, 3];
const FIELDS = 4;

/** Packed templates that have not yet been assigned to a chunk. */
class TemplateQueue {
  bases = 0;
  readonly #packed = new ByteWriter();
  #sizes: number[] = [];
  #index = 0;

  constructor(chunkBases: number) {
    // Room for two chunks of typical reads. Pages use no memory until they are written.
    this.#packed.reserve(8 * chunkBases);
  }

  /**
   * Packs a template onto the queue, and records the sizes that `take` needs to cut a chunk. A
   * template counts as at least `MIN_READ_BASES` per read, which bounds a chunk of very short
   * reads.
   */
  add(template: Template): void {
    const before = this.#packed.length;
    packTemplate(this.#packed, template);
    const { reads } = template;
    const first = reads[0].bases.length;
    const last = reads[reads.length - 1].bases.length;
    const bases = Math.max(
      reads.length === 2 ? first + last : first,
      reads.length * MIN_READ_BASES,
    );
    this.#sizes.push(
      this.#packed.length - before,
      bases,
      Math.min(first, last),
      Math.max(first, last),
    );
    this.bases += bases;
  }

  /** Removes the oldest templates, until they total `wanted` bases, and returns them as a chunk. */
  take(wanted: number, isLast: boolean): CutChunk {
    const sizes = this.#sizes;
    let [at, bytes, bases, shortestRead, longestRead] = [0, 0, 0, Infinity, 0];
    for (; bases < wanted; at += FIELDS) {
      bytes += sizes[at + BYTES];
      bases += sizes[at + BASES];
      shortestRead = Math.min(shortestRead, sizes[at + SHORTEST]);
      longestRead = Math.max(longestRead, sizes[at + LONGEST]);
    }
    const packed = this.#packed;
    const templates = packed.bytes.slice(0, bytes);
    packed.bytes.copyWithin(0, bytes, packed.length);
    packed.length -= bytes;
    this.#sizes = sizes.slice(at);
    this.bases -= bases;
    return { index: this.#index++, templates, bases, shortestRead, longestRead, isLast };
  }

  /** Releases the queue's buffer after the last chunk, without waiting for garbage collection. */
  free(): void {
    release(this.#packed.bytes);
  }
}
