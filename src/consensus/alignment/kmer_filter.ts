/**
 * A quick test before alignment. After a round of `consensus` has edited its working sequences,
 * only the reads that share a k-mer with the new bases can gain an alignment.
 */

import { BASE_CODE } from "../../model/sequence/nucleotides.ts";
import { reverseComplementOf } from "../sequence.ts";
import { forEachKmer, slotOf } from "./kmers.ts";

const K = 16;
/** With this many slots for each k-mer, about one unrelated read of 150 bases in 100 passes. */
const SLOTS_PER_KMER = 16_384;
/** At one bit a slot, the table stays within 8 MB. */
const SLOT_BITS = { min: 16, max: 26 };

/**
 * A Bloom filter that tells whether a read may share a 16-mer with either strand of some sequences.
 */
export class KmerFilter {
  /** A changed base is part of the k-mers that start up to this many bases before it. */
  static readonly CONTEXT = K - 1;
  readonly #table: Uint8Array;
  readonly #bits: number;

  constructor(sequences: readonly Uint8Array[]) {
    const kmers = 2 * sequences.reduce((sum, { length }) => sum + Math.max(0, length - K + 1), 1);
    const wanted = Math.ceil(Math.log2(kmers * SLOTS_PER_KMER));
    const bits = this.#bits = Math.min(SLOT_BITS.max, Math.max(SLOT_BITS.min, wanted));
    const table = this.#table = new Uint8Array(2 ** (bits - 3));
    for (const bases of sequences.flatMap((bases) => [bases, reverseComplementOf(bases)])) {
      forEachKmer(bases, K, (kmer) => {
        const slot = slotOf(kmer, bits);
        table[slot >> 3] |= 1 << (slot & 7);
      });
    }
  }

  /** Tests the bases from `start` to `end`. N is read as A, which can only add false positives. */
  mayShareKmer(bases: Uint8Array, start = 0, end = bases.length): boolean {
    const table = this.#table;
    const bits = this.#bits;
    for (let i = start, kmer = 0; i < end; i++) {
      kmer = kmer << 2 | BASE_CODE[bases[i]] & 3;
      const slot = slotOf(kmer, bits);
      if (table[slot >> 3] >> (slot & 7) & 1 && i - start >= K - 1) return true;
    }
    return false;
  }
}
