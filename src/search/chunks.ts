import type { Template } from "../model/read.ts";

/** Starting blastn takes as long as searching about 50 kb of reads. */
const FIRST_CHUNK_BASES = 500_000;
const MAX_CHUNK_BASES = 4_000_000;
/** What a read counts for at least, so that a chunk of empty ones ends too. */
const MIN_READ_BASES = 50;
/** Each chunk is this share of all before it, so the last, which runs alone, is a small part. */
const GROWTH = 1 / 8;
/** blastn reads the whole database for each chunk, which a large one has to repay. */
const REFERENCE_BASES_PER_READ_BASE = 100;

/**
 * Cuts the reads into the chunks that one blastn searches. The cuts depend on nothing but the
 * input, so every number of threads and shards runs the very same searches.
 */
export async function* cutIntoChunks(
  batches: AsyncIterable<readonly Template[]>,
  referenceLength: number,
): AsyncGenerator<Template[]> {
  const smallest = Math.max(FIRST_CHUNK_BASES, referenceLength / REFERENCE_BASES_PER_READ_BASE);
  let chunk: Template[] = [];
  let bases = 0;
  let basesBefore = 0;
  for await (const templates of batches) {
    for (const template of templates) {
      chunk.push(template);
      for (const read of template.reads) bases += Math.max(read.bases.length, MIN_READ_BASES);
      if (bases < Math.min(Math.max(smallest, basesBefore * GROWTH), MAX_CHUNK_BASES)) continue;
      yield chunk;
      basesBefore += bases;
      [chunk, bases] = [[], 0];
    }
  }
  if (chunk.length > 0) yield chunk;
}
