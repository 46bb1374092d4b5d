import { ByteWriter } from "../io/byte_writer.ts";
import { packTemplate } from "../io/packing.ts";
import type { Template } from "../model/read.ts";
import type { Tier } from "./presets.ts";

/** Starting the tiers of `auto` takes as long as searching 1 Mb of reads. More would cost memory. */
const MAX_CHUNK_BASES = 4_000_000;
/** A plain search is several times slower, so that smaller chunks repay its start. */
const PLAIN_CHUNK_BASES = 1_000_000;
/** What a read counts for at least, so that a chunk of empty ones ends too. */
const MIN_READ_BASES = 50;
/** blastn reads the whole database for each chunk, which a large one has to repay. */
const REFERENCE_BASES_PER_READ_BASE = 100;
/** Less than this is searched before a second blastn would have started. */
const MIN_HALVED_BASES = 20_000;

/** Room for two chunks of usual reads. The system lends pages only as they are touched. */
const HELD_BYTES = 8 * MAX_CHUNK_BASES;

/** Reads that are searched together. */
export interface Chunk {
  readonly index: number;
  /** Packed templates. */
  readonly bytes: Uint8Array;
}

/** The bases of a chunk. */
export function chunkSize(tiers: readonly Tier[], referenceLength: number): number {
  if (tiers.every(({ seeding }) => seeding)) return MAX_CHUNK_BASES;
  const repaying = referenceLength / REFERENCE_BASES_PER_READ_BASE;
  return Math.min(Math.max(PLAIN_CHUNK_BASES, repaying), MAX_CHUNK_BASES);
}

/**
 * Cuts the reads into chunks. The last two are of one size, so that even a small input keeps two
 * cores busy. The cuts depend on nothing but the input, so every number of threads and shards runs
 * the very same searches.
 */
export async function* cutIntoChunks(
  batches: AsyncIterable<readonly Template[]>,
  size: number,
): AsyncGenerator<Chunk> {
  const held = new ByteWriter().reserve(HELD_BYTES);
  /** For each template that is held: the bases and the bytes of the input up to its end. */
  let ends: number[] = [];
  let [bases, basesTaken, bytesTaken, index] = [0, 0, 0, 0];

  function take(wanted: number): Chunk {
    let at = 0;
    while (ends[at] - basesTaken < wanted && at + 2 < ends.length) at += 2;
    const length = ends[at + 1] - bytesTaken;
    const bytes = held.bytes.slice(0, length);
    held.bytes.copyWithin(0, length, held.length);
    held.length -= length;
    [basesTaken, bytesTaken] = [ends[at], ends[at + 1]];
    ends = ends.slice(at + 2);
    return { index: index++, bytes };
  }

  for await (const templates of batches) {
    for (const template of templates) {
      if (bases - basesTaken >= 2 * size) yield take(size);
      packTemplate(held, template);
      for (const read of template.reads) bases += Math.max(read.bases.length, MIN_READ_BASES);
      ends.push(bases, bytesTaken + held.length);
    }
  }
  if (ends.length > 2 && bases - basesTaken >= MIN_HALVED_BASES) {
    yield take((bases - basesTaken) / 2);
  }
  if (ends.length > 0) yield take(Infinity);
}
