import { ByteWriter } from "../../io/byte_writer.ts";
import { packTemplate } from "../../io/packing.ts";
import type { Template } from "../../model/read.ts";
import { release } from "../../model/slab.ts";
import type { Chunk } from "../read_table.ts";
import type { Tier } from "../tiers/presets.ts";

/** With its hits and lines, a chunk takes about 6 bytes a base, and a dozen are under way at once. */
export const MAX_CHUNK_BASES = 1_500_000;
/** A plain search is several times slower, so that smaller chunks repay its start. */
const PLAIN_CHUNK_BASES = 1_000_000;
/** What a read counts for at least, so that a chunk of empty ones ends too. */
const MIN_READ_BASES = 50;
/** blastn reads the whole database for each chunk, which a large one has to repay. */
const REFERENCE_BASES_PER_READ_BASE = 100;
/** The end of the input is cut into up to this many chunks, so that a small input uses all cores. */
const MAX_LAST_CHUNKS = 16;
/** Less than this is searched before a second thread would have started. */
const MIN_CHUNK_BASES = 20_000;
/** On a reference up to this size, a whole chunk is searched for seeds in about a second. */
export const SMALL_REFERENCE = 500_000;

export interface ChunkSizes {
  readonly bases: number;
  /** How many chunks the reads at the end of the input are cut into, given their bases. */
  readonly countLast: (bases: number) => number;
}

export interface CutChunk extends Chunk {
  readonly bases: number;
  readonly shortestRead: number;
  readonly longestRead: number;
  /** Whether it is one of the smaller chunks at the end of the input. */
  readonly isLast: boolean;
}

export function chunkSizes(tiers: readonly Tier[], referenceLength: number): ChunkSizes {
  if (tiers.every(({ finder }) => finder !== "plain")) {
    return {
      bases: MAX_CHUNK_BASES,
      countLast: referenceLength > SMALL_REFERENCE
        ? () => MAX_LAST_CHUNKS
        : (bases) => bases > MAX_CHUNK_BASES ? 4 : 2,
    };
  }
  const repaying = referenceLength / REFERENCE_BASES_PER_READ_BASE;
  const bases = Math.min(Math.max(PLAIN_CHUNK_BASES, repaying), MAX_CHUNK_BASES);
  return { bases, countLast: () => MAX_LAST_CHUNKS };
}

/** The cuts depend on nothing but the input, so every number of threads and shards has the same chunks. */
export async function* cutIntoChunks(
  batches: AsyncIterable<readonly Template[]>,
  sizes: ChunkSizes,
): AsyncGenerator<CutChunk> {
  const held = new HeldTemplates(sizes.bases);
  for await (const templates of batches) {
    for (const template of templates) {
      if (held.bases >= 2 * sizes.bases) yield held.take(sizes.bases, false);
      held.add(template);
    }
  }
  const parts = Math.min(sizes.countLast(held.bases), Math.ceil(held.bases / MIN_CHUNK_BASES));
  for (let left = parts; held.bases > 0; left--) yield held.take(held.bases / left, true);
  held.free();
}

/** The numbers that are noted for each template. */
const [BYTES, BASES, SHORTEST, LONGEST] = [0, 1, 2, 3];
const FIELDS = 4;

class HeldTemplates {
  bases = 0;
  readonly #packed = new ByteWriter();
  #notes: number[] = [];
  #index = 0;

  constructor(chunkBases: number) {
    // Room for two chunks of usual reads. The system lends pages only as they are touched.
    this.#packed.reserve(8 * chunkBases);
  }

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
    this.#notes.push(
      this.#packed.length - before,
      bases,
      Math.min(first, last),
      Math.max(first, last),
    );
    this.bases += bases;
  }

  take(wanted: number, isLast: boolean): CutChunk {
    const notes = this.#notes;
    let [at, bytes, bases, shortestRead, longestRead] = [0, 0, 0, Infinity, 0];
    for (; bases < wanted; at += FIELDS) {
      bytes += notes[at + BYTES];
      bases += notes[at + BASES];
      shortestRead = Math.min(shortestRead, notes[at + SHORTEST]);
      longestRead = Math.max(longestRead, notes[at + LONGEST]);
    }
    const packed = this.#packed;
    const templates = packed.bytes.slice(0, bytes);
    packed.bytes.copyWithin(0, bytes, packed.length);
    packed.length -= bytes;
    this.#notes = notes.slice(at);
    this.bases -= bases;
    return { index: this.#index++, templates, bases, shortestRead, longestRead, isLast };
  }

  free(): void {
    release(this.#packed.bytes);
  }
}
