import { BASE_CODE, NO_BASE } from "../../../model/nucleotides.ts";
import { MAX_SEGMENT } from "../../../model/read_lengths.ts";
import { hashOf, KMER_LENGTH, type KmerIndex, STRIDE } from "./kmer_index.ts";

/** The k-mers of a segment of a read, and their buckets in the index. Arrays go by a k-mer's offset. */
export class KmerLookup {
  length = 0;
  /** The codes of the segment's bases. */
  readonly codes: Uint8Array = new Uint8Array(MAX_SEGMENT);
  readonly kmers: Int32Array = new Int32Array(MAX_SEGMENT);
  readonly complements: Int32Array = new Int32Array(MAX_SEGMENT);
  /** Where a k-mer's bucket starts among the index's units, and its size. That is 0 until `lookUp`. */
  readonly firsts: Int32Array = new Int32Array(MAX_SEGMENT);
  readonly sizes: Int32Array = new Int32Array(MAX_SEGMENT + STRIDE);
  /** 1 for a k-mer of only A, C, G and T. */
  readonly #isPlain = new Uint8Array(MAX_SEGMENT);
  readonly #offsets = new Int32Array(MAX_SEGMENT);
  readonly #hashes = new Int32Array(MAX_SEGMENT);
  readonly #index: KmerIndex;

  constructor(index: KmerIndex) {
    this.#index = index;
  }

  load(read: Uint8Array, start: number, end: number): void {
    const { codes, kmers, complements, sizes } = this;
    const isPlain = this.#isPlain;
    const length = this.length = end - start;
    for (let i = 0, kmer = 0, complement = 0, plainBases = 0; i < length; i++) {
      const code = codes[i] = BASE_CODE[read[start + i]];
      kmer = kmer << 2 | code & 3;
      complement = complement >>> 2 | (code ^ 3) << 30;
      plainBases = code === NO_BASE ? 0 : plainBases + 1;
      sizes[i] = 0;
      if (i < KMER_LENGTH - 1) continue;
      kmers[i + 1 - KMER_LENGTH] = kmer;
      complements[i + 1 - KMER_LENGTH] = complement;
      isPlain[i + 1 - KMER_LENGTH] = plainBases >= KMER_LENGTH ? 1 : 0;
    }
  }

  /**
   * Looks up `STRIDE` k-mers in a row, from `first` on, at every `KMER_LENGTH` bases. Both loops are free of
   * branches on what they load, so that their cache misses overlap. Returns how many passed the filter.
   */
  lookUp(first: number): number {
    const { filter, filterShift, bucketStarts, bucketShift } = this.#index;
    const { kmers, complements, firsts, sizes } = this;
    const isPlain = this.#isPlain;
    const offsets = this.#offsets;
    const hashes = this.#hashes;
    const kmerCount = this.length - KMER_LENGTH + 1;
    let count = 0;
    for (let block = first; block < kmerCount; block += KMER_LENGTH) {
      for (let offset = block, end = Math.min(block + STRIDE, kmerCount); offset < end; offset++) {
        const hash = hashes[count] = hashOf(kmers[offset], complements[offset]);
        offsets[count] = offset;
        const bit = hash >>> filterShift;
        count += filter[bit >>> 5] >>> bit & isPlain[offset];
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
