/**
 * A hash index of the reference's k-mers, in memory that all threads share. It holds the 16-mer at
 * every eighth position, so any exact match of 23 bases contains an indexed k-mer.
 *
 * A unit is eight bases packed in 16 bits, so an indexed k-mer is two consecutive units. A bucket
 * lists the k-mers whose hashes share their top bits. The filter is a bit set of hashes that
 * rejects most absent k-mers before a bucket is read. Bytes per reference base: 1/4 for the bases,
 * 1/2 for the positions, up to 1/2 for the buckets and up to 1/4 for the filter.
 *
 * The first search of `map` looks reads up here, so that those close to the reference need no
 * BLAST. Positions refer to all reference sequences concatenated; `offsets` gives the start of
 * each.
 */

import { BASE_CODE, NO_BASE } from "../../../model/sequence/nucleotides.ts";
import type { BaseStore } from "../../../model/reference.ts";

export const KMER_LENGTH = 16;
export const STRIDE = 8;
/**
 * At this length the index takes 1.5 GB, and a position plus a read length still fits in 31 bits.
 */
export const MAX_INDEXED_BASES = 2 ** 30;

/** The filter has 2^4 bits per bucket, so it rejects about 90% of absent k-mers. */
const FILTER_BITS = 4;
/**
 * The filter has at least 2^20 bits. That still fits in the cache, and on a small reference it
 * rejects nearly all absent k-mers.
 */
const MIN_FILTER_BITS = 20;
/** The reference is read in blocks of this size. */
const BLOCK_BASES = 1 << 20;
/** K-mers are first sorted into 2^7 partitions, so that the second pass stays in the cache. */
const PARTITION_BITS = 7;

export interface KmerIndex {
  /** The reference at two bits per base, first base in the high bits. Other letters become A. */
  readonly packed: Uint16Array;
  /** The start of each bucket in `units`, followed by the end of the last bucket. */
  readonly bucketStarts: Int32Array;
  /** The position of each k-mer divided by `STRIDE`, grouped by bucket. */
  readonly units: Int32Array;
  readonly filter: Int32Array;
  /** A hash shifted right by these amounts gives its bucket and its bit in the filter. */
  readonly bucketShift: number;
  readonly filterShift: number;
}

export interface IndexedSequences {
  readonly offsets: readonly number[];
  readonly totalLength: number;
  readonly store: BaseStore | undefined;
}

/**
 * A strand-independent hash: swapping a k-mer and its reverse complement gives the same value. One
 * lookup therefore finds a read's k-mer on both strands.
 */
export function hashOf(kmer: number, complement: number): number {
  const mixed = Math.imul(kmer ^ kmer >>> 15, 0x85ebca6b) +
      Math.imul(complement ^ complement >>> 15, 0x85ebca6b) | 0;
  return Math.imul(mixed ^ mixed >>> 15, 0x9e3779b1);
}

/** The 16-mer that starts at reference position `unit * STRIDE`. */
export function kmerAt(packed: Uint16Array, unit: number): number {
  return packed[unit] << 16 | packed[unit + 1];
}

/**
 * The two-bit code of the reference base at a zero-based position. Seed extension compares the read
 * with it.
 */
export function baseAt(packed: Uint16Array, position: number): number {
  return packed[position >> 3] >> 14 - 2 * (position & 7) & 3;
}

/** Builds the index with a two-pass counting sort by hash: into partitions, then into buckets. */
export function buildKmerIndex(sequences: IndexedSequences): KmerIndex {
  const { packed, startsNoKmer } = pack(sequences);
  const bucketBits = Math.max(PARTITION_BITS, Math.floor(Math.log2(startsNoKmer.length)));
  const bucketShift = 32 - bucketBits;
  const filterBits = Math.max(MIN_FILTER_BITS, bucketBits + FILTER_BITS);
  const { units, ends } = partition(packed, startsNoKmer);
  const index = {
    packed,
    bucketStarts: sharedIntegers(2 ** bucketBits + 1),
    units,
    filter: sharedIntegers(2 ** filterBits / 32),
    bucketShift,
    filterShift: 32 - filterBits,
  };
  const largest = Math.max(...ends.map((end, i) => end - (ends[i - 1] ?? 0)));
  const spare = new Int32Array(2 * largest);
  ends.forEach((end, i) => fillBuckets(index, i, ends[i - 1] ?? 0, end, spare));
  index.bucketStarts[2 ** bucketBits] = units.length;
  return index;
}

/** The hash of the reference k-mer that starts at `unit`, which decides its partition. */
function hashAt(packed: Uint16Array, unit: number): number {
  const kmer = kmerAt(packed, unit);
  return hashOf(kmer, reverseComplementOf(kmer));
}

/**
 * The first pass: sorts the units that start a valid k-mer by the top bits of the k-mer's hash.
 * Returns them, and the end of each partition.
 */
function partition(
  packed: Uint16Array,
  startsNoKmer: Uint8Array,
): { units: Int32Array; ends: Int32Array } {
  const shift = 32 - PARTITION_BITS;
  const next = new Int32Array(2 ** PARTITION_BITS + 1);
  for (let unit = 0; unit < startsNoKmer.length; unit++) {
    if (!startsNoKmer[unit]) next[(hashAt(packed, unit) >>> shift) + 1]++;
  }
  for (let i = 1; i < next.length; i++) next[i] += next[i - 1];
  const units = sharedIntegers(next.at(-1)!);
  for (let unit = 0; unit < startsNoKmer.length; unit++) {
    if (!startsNoKmer[unit]) units[next[hashAt(packed, unit) >>> shift]++] = unit;
  }
  return { units, ends: next.subarray(0, -1) };
}

/**
 * The second pass: sorts one partition, `units[start, end)`, into its buckets, and sets its bits in
 * the filter. `spare` is scratch space of twice the partition's size. `number` is the index of the
 * partition.
 */
function fillBuckets(
  index: KmerIndex,
  number: number,
  start: number,
  end: number,
  spare: Int32Array,
): void {
  const { packed, bucketStarts, units, filter, bucketShift, filterShift } = index;
  const count = end - start;
  spare.set(units.subarray(start, end));
  // This loop does nothing else, so that its cache misses overlap.
  for (let i = 0; i < count; i++) spare[count + i] = kmerAt(packed, spare[i]);
  for (let i = 0; i < count; i++) {
    const hash = spare[count + i] = hashOf(spare[count + i], reverseComplementOf(spare[count + i]));
    bucketStarts[hash >>> bucketShift]++;
    filter[hash >>> filterShift >>> 5] |= 1 << (hash >>> filterShift);
  }
  const buckets = (bucketStarts.length - 1) >> PARTITION_BITS;
  for (let bucket = number * buckets, sum = start; bucket < (number + 1) * buckets; bucket++) {
    bucketStarts[bucket] = sum += bucketStarts[bucket];
  }
  // Each bucket is filled backwards, which moves its entry in `bucketStarts` from end to start.
  for (let i = count - 1; i >= 0; i--) {
    units[--bucketStarts[spare[count + i] >>> bucketShift]] = spare[i];
  }
}

/**
 * Packs the reference at two bits per base. `startsNoKmer` flags each unit whose k-mer must not be
 * indexed, because it contains a letter other than A, C, G or T, or spans two sequences.
 */
function pack({ offsets, totalLength, store }: IndexedSequences): {
  packed: Uint16Array;
  startsNoKmer: Uint8Array;
} {
  const unitCount = Math.ceil(totalLength / STRIDE);
  const packed = new Uint16Array(new SharedArrayBuffer(2 * unitCount));
  const startsNoKmer = new Uint8Array(unitCount);
  const block = new Uint8Array(Math.min(BLOCK_BASES, unitCount * STRIDE));
  for (let start = 0; start < totalLength; start += BLOCK_BASES) {
    const count = Math.min(BLOCK_BASES, totalLength - start);
    store!.copy(block.fill(0), start, start + count);
    for (let at = 0, unit = start / STRIDE; at < count; unit++) {
      let bits = 0;
      let allCodes = 0;
      for (const end = at + STRIDE; at < end; at++) {
        const code = BASE_CODE[block[at]];
        allCodes |= code;
        bits = bits << 2 | code & 3;
      }
      packed[unit] = bits;
      if (allCodes & NO_BASE) startsNoKmer[unit] = startsNoKmer[Math.max(0, unit - 1)] = 1;
    }
  }
  for (const boundary of [...offsets, totalLength]) {
    const firstSpanning = Math.max(0, Math.ceil((boundary - KMER_LENGTH + 1) / STRIDE));
    startsNoKmer.fill(1, firstSpanning, Math.ceil(boundary / STRIDE));
  }
  return { packed, startsNoKmer };
}

/**
 * Complements a packed 16-mer, and reverses it by swapping bit pairs, nibbles, bytes and halves.
 * `hashOf` needs both strands of a k-mer.
 */
function reverseComplementOf(kmer: number): number {
  let bits = ~kmer;
  bits = bits >>> 2 & 0x33333333 | (bits & 0x33333333) << 2;
  bits = bits >>> 4 & 0x0f0f0f0f | (bits & 0x0f0f0f0f) << 4;
  bits = bits >>> 8 & 0x00ff00ff | (bits & 0x00ff00ff) << 8;
  return bits >>> 16 | bits << 16;
}

/** A zeroed array in shared memory, so that all threads use one copy of the index. */
function sharedIntegers(count: number): Int32Array {
  return new Int32Array(new SharedArrayBuffer(4 * count));
}
