/**
 * Finds the k-mers that are frequent in the reference, and masks them in BLAST queries, which
 * bounds the number of seeds per read. Only repeats within one sequence count: a panel of related
 * genomes has every k-mer many times, but BLAST's limit on subjects bounds that case.
 *
 * The table holds only a count per hash, for a sample of the reference. The index of the fast
 * search cannot supply these counts, because it holds contiguous 16-mers, not BLAST's seeds.
 *
 * A seed is a short match from which BLAST starts an alignment. The fast search is the first search
 * of `map`, which uses our own k-mer index instead of BLAST.
 */

import type { ReferenceTable } from "../../../engine/reference/reference_table.ts";
import { release } from "../../../model/util/slab.ts";
import { hashKmers } from "../spaced_kmers.ts";

export interface FrequentKmers {
  /** The seed pattern: 1 for a base that must match, 0 for one that is ignored. */
  readonly template: string;
  /** A bit for each hash value, set if its k-mer is frequent. */
  readonly bits: Int32Array;
  readonly isEmpty: boolean;
}

/** How many bases to count. A sample is enough to reveal the most abundant, costliest repeats. */
const SAMPLE = { least: 2_000_000, share: 1 / 8, most: 16_000_000 };
const BLOCK_BASES = 1 << 15;
const MAX_HASH_BITS = 21;
/** A table entry has its count in the high bits, and the last sequence seen in these low bits. */
const SEQUENCE_BITS = 16;
const SEQUENCE_MASK = 2 ** SEQUENCE_BITS - 1;
const MAX_COUNT = 0x7fff;
/** Gene families and rRNA operons have fewer copies than this; transposons and satellites more. */
const MAX_COPIES = 16;
/** With ordinary base composition, almost no k-mer exceeds the mean count by this factor. */
const MAX_EXCESS = 8;
const LOWER_CASE = 0x20;

/**
 * Counts the k-mers of a seed pattern in evenly spaced blocks of the reference. A k-mer is frequent
 * if its count exceeds `MAX_COPIES` (scaled to the sample) plus `MAX_EXCESS` times the mean count.
 */
export function findFrequentKmers(reference: ReferenceTable, template: string): FrequentKmers {
  const { offsets, lengths, totalLength, store } = reference;
  const blocksPerSample = Math.ceil(
    totalLength / Math.min(Math.max(SAMPLE.least, SAMPLE.share * totalLength), SAMPLE.most),
  );
  const sampled = totalLength / blocksPerSample;
  // Up to its limit, the table has at least 2^5 entries per sampled base, so few hashes collide.
  const size = 2 ** Math.min(MAX_HASH_BITS, Math.ceil(Math.log2(sampled)) + 5);
  const entries = new Int32Array(size);
  const block = new Uint8Array(BLOCK_BASES);
  const hashes = new Int32Array(BLOCK_BASES);
  let blocks = 0;
  lengths.forEach((length, index) => {
    const sequence = index % SEQUENCE_MASK + 1;
    for (let start = 0; start < length; start += BLOCK_BASES) {
      if (blocks++ % blocksPerSample !== 0) continue;
      const count = Math.min(BLOCK_BASES, length - start);
      store!.copy(block, offsets[index] + start, offsets[index] + start + count);
      const kmers = hashKmers(block.subarray(0, count), template, false, size, hashes);
      addKmers(entries, hashes.subarray(0, kmers), sequence);
    }
  });
  const distinctKmers = Math.min(size, 4 ** template.replaceAll("0", "").length);
  const limit = MAX_COPIES / blocksPerSample + MAX_EXCESS * sampled / distinctKmers;
  const bits = new Int32Array(new SharedArrayBuffer(size / 8));
  for (let hash = 0; hash < size; hash++) {
    if (entries[hash] >> SEQUENCE_BITS > limit) bits[hash >> 5] |= 1 << hash;
  }
  release(entries);
  return { template, bits, isEmpty: bits.every((some) => some === 0) };
}

/**
 * Adds a block's k-mer hashes to the counts in `entries`. `sequence` identifies the block's
 * reference sequence: a k-mer's first occurrence in each sequence is not a repeat, and is not
 * counted.
 */
function addKmers(entries: Int32Array, hashes: Int32Array, sequence: number): void {
  for (let i = 0; i < hashes.length; i++) {
    if (hashes[i] < 0) continue;
    const entry = entries[hashes[i]];
    // Without a branch on the entry, the cache misses of several k-mers overlap.
    const isRepeat = (entry & SEQUENCE_MASK ^ sequence) - 1 >>> 31;
    const count = Math.min((entry >> SEQUENCE_BITS) + isRepeat, MAX_COUNT);
    entries[hashes[i]] = count << SEQUENCE_BITS | sequence;
  }
}

let hashBuffer = new Int32Array(0);

/**
 * Soft-masks `bases` in place: one base of each k-mer that is frequent on either strand is put in
 * lower case, which stops BLAST from using that k-mer as a seed.
 */
export function maskFrequentKmers(bases: Uint8Array, frequentKmers: FrequentKmers): void {
  const { template, bits, isEmpty } = frequentKmers;
  if (isEmpty) return;
  if (hashBuffer.length < 2 * bases.length) hashBuffer = new Int32Array(2 * bases.length);
  const [forward, backward] = [hashBuffer, hashBuffer.subarray(bases.length)];
  const kmers = hashKmers(bases, template, false, 32 * bits.length, forward);
  hashKmers(bases, template, true, 32 * bits.length, backward);
  const isFrequent = (hash: number): boolean => hash >= 0 && (bits[hash >> 5] >> hash & 1) === 1;
  for (let i = 0; i < kmers; i++) {
    // Masking the last base also masks every later k-mer that overlaps this one, so skip those.
    if (isFrequent(forward[i]) || isFrequent(backward[kmers - 1 - i])) {
      bases[i += template.length - 1] |= LOWER_CASE;
    }
  }
}
