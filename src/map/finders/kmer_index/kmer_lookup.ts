/**
 * The lookup step of `KmerFinder`, the fast search of `map`. A segment is a short read or a piece
 * of a long one. The index holds the reference's k-mer at every `STRIDE`th position, grouped by
 * hash into buckets. Its filter is a bit set that rejects most absent k-mers without reading a
 * bucket.
 */

import { BASE_CODE, NO_BASE } from "../../../model/sequence/nucleotides.ts";
import { MAX_SEGMENT } from "../../../model/sequence/read_lengths.ts";
import { hashOf, KMER_LENGTH, type KmerIndex, STRIDE } from "./kmer_index.ts";

/**
 * The k-mers of one segment of a read, and their hash buckets in the reference's index. The public
 * arrays are indexed by offset in the segment, and are reused for each segment.
 */
export class KmerLookup {
  length = 0;
  /** The two-bit codes of the segment's bases, or `NO_BASE` for other letters. */
  readonly codes: Uint8Array = new Uint8Array(MAX_SEGMENT);
  readonly kmers: Int32Array = new Int32Array(MAX_SEGMENT);
  readonly complements: Int32Array = new Int32Array(MAX_SEGMENT);
  /** The start of each k-mer's bucket in the index's `units`. */
  readonly firsts: Int32Array = new Int32Array(MAX_SEGMENT);
  /** The number of entries in each k-mer's bucket. 0 until `lookUp` finds it. */
  readonly sizes: Int32Array = new Int32Array(MAX_SEGMENT + STRIDE);
  /** 1 for a k-mer that contains only A, C, G and T. */
  readonly #isUnambiguous = new Uint8Array(MAX_SEGMENT);
  readonly #offsets = new Int32Array(MAX_SEGMENT);
  readonly #hashes = new Int32Array(MAX_SEGMENT);
  readonly #index: KmerIndex;

  constructor(index: KmerIndex) {
    this.#index = index;
  }

  /**
   * Computes every k-mer of `read[start, end)` and its reverse complement. This runs for every base
   * of every read, and needs both strands unhashed in one pass, so it does not use `hashKmers`.
   */
  load(read: Uint8Array, start: number, end: number): void {
    const { codes, kmers, complements, sizes } = this;
    const isUnambiguous = this.#isUnambiguous;
    const length = this.length = end - start;
    for (let i = 0, kmer = 0, complement = 0, unambiguousBases = 0; i < length; i++) {
      const code = codes[i] = BASE_CODE[read[start + i]];
      kmer = kmer << 2 | code & 3;
      complement = complement >>> 2 | (code ^ 3) << 30;
      unambiguousBases = code === NO_BASE ? 0 : unambiguousBases + 1;
      sizes[i] = 0;
      if (i < KMER_LENGTH - 1) continue;
      kmers[i + 1 - KMER_LENGTH] = kmer;
      complements[i + 1 - KMER_LENGTH] = complement;
      isUnambiguous[i + 1 - KMER_LENGTH] = unambiguousBases >= KMER_LENGTH ? 1 : 0;
    }
  }

  /**
   * Finds the buckets of half of the k-mers: `STRIDE` consecutive ones every `KMER_LENGTH` bases,
   * starting at offset `first` (0 or `STRIDE`). Returns how many passed the index's presence
   * filter. Neither loop branches on the values it loads, so that their cache misses overlap. The
   * first half is often enough to place the read, which saves looking up the second.
   */
  lookUp(first: number): number {
    const { filter, filterShift, bucketStarts, bucketShift } = this.#index;
    const { kmers, complements, firsts, sizes } = this;
    const isUnambiguous = this.#isUnambiguous;
    const offsets = this.#offsets;
    const hashes = this.#hashes;
    const kmerCount = this.length - KMER_LENGTH + 1;
    let count = 0;
    for (let block = first; block < kmerCount; block += KMER_LENGTH) {
      for (let offset = block, end = Math.min(block + STRIDE, kmerCount); offset < end; offset++) {
        const hash = hashes[count] = hashOf(kmers[offset], complements[offset]);
        offsets[count] = offset;
        const bit = hash >>> filterShift;
        count += filter[bit >>> 5] >>> bit & isUnambiguous[offset];
      }
    }
    for (let i = 0; i < count; i++) {
      const bucket = hashes[i] >>> bucketShift;
      firsts[offsets[i]] = bucketStarts[bucket];
      sizes[offsets[i]] = bucketStarts[bucket + 1] - bucketStarts[bucket];
    }
    return count;
  }
}
