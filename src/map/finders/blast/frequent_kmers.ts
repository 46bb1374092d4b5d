/**
 * Which of the k-mers that BLAST looks up are frequent in the reference. Those are masked, so
 * that no read costs more than a bounded number of seeds. Only repeats within one sequence count: a
 * panel of related genomes has each k-mer many times, and BLAST's limit on subjects bounds that.
 */

import type { ReferenceTable } from "../../../engine/reference/reference_table.ts";
import { BASE_CODE } from "../../../model/nucleotides.ts";
import { release } from "../../../model/slab.ts";

export interface FrequentKmers {
  readonly template: string;
  /** One for the hash of each k-mer. */
  readonly bits: Int32Array;
  readonly isEmpty: boolean;
}

/** A large reference is sampled in blocks, which shows the repeats that would cost most. */
const SAMPLE = { least: 2_000_000, share: 1 / 8, most: 16_000_000 };
const BLOCK_BASES = 1 << 15;
const MAX_HASH_BITS = 21;
/** Until all are counted, the low bits of an entry tell the last sequence that had the k-mer. */
const SEQUENCE_BITS = 16;
const SEQUENCE_MASK = 2 ** SEQUENCE_BITS - 1;
const MAX_COUNT = 0x7fff;
/** Gene families and rRNA operons have fewer copies than this, and transposons and satellites more. */
const MAX_COPIES = 16;
/** In genomes of ordinary composition, hardly any k-mer is this much more common than the mean. */
const MAX_EXCESS = 8;
const LOWER_CASE = 0x20;

export function findFrequentKmers(reference: ReferenceTable, template: string): FrequentKmers {
  const { offsets, lengths, totalLength, store } = reference;
  const blocksPerSample = Math.ceil(
    totalLength / Math.min(Math.max(SAMPLE.least, SAMPLE.share * totalLength), SAMPLE.most),
  );
  const sampled = totalLength / blocksPerSample;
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

/** Puts one base of each frequent k-mer, on either strand, in lower case: BLAST then seeds none of them. */
export function maskFrequentKmers(bases: Uint8Array, frequentKmers: FrequentKmers): void {
  const { template, bits, isEmpty } = frequentKmers;
  if (isEmpty) return;
  if (hashBuffer.length < 2 * bases.length) hashBuffer = new Int32Array(2 * bases.length);
  const [forward, backward] = [hashBuffer, hashBuffer.subarray(bases.length)];
  const kmers = hashKmers(bases, template, false, 32 * bits.length, forward);
  hashKmers(bases, template, true, 32 * bits.length, backward);
  const isFrequent = (hash: number): boolean => hash >= 0 && (bits[hash >> 5] >> hash & 1) === 1;
  for (let i = 0; i < kmers; i++) {
    // The last base of a k-mer is in all that start before it, so those need no mask of their own.
    if (isFrequent(forward[i]) || isFrequent(backward[kmers - 1 - i])) {
      bases[i += template.length - 1] |= LOWER_CASE;
    }
  }
}

/** Fills `hashes` for each k-mer of one strand, with -1 for one that holds N. Returns their number. */
export function hashKmers(
  bases: Uint8Array,
  template: string,
  isReverse: boolean,
  size: number,
  hashes: Int32Array,
): number {
  // The last 16 bases lie in `low`, and those before them in `high`.
  let lowMask = 0;
  let highMask = 0;
  for (let i = 0; i < template.length; i++) {
    highMask = highMask << 2 | lowMask >>> 30;
    lowMask = lowMask << 2 | (template[i] === "1" ? 3 : 0);
  }
  const shift = Math.clz32(size) + 1;
  const span = template.length;
  const { length } = bases;
  for (let i = 0, low = 0, high = 0, plainBases = 0; i < length; i++) {
    const code = isReverse ? BASE_CODE[bases[length - 1 - i]] ^ 3 : BASE_CODE[bases[i]];
    high = high << 2 | low >>> 30;
    low = low << 2 | code & 3;
    plainBases = code > 3 ? 0 : plainBases + 1;
    if (i + 1 < span) continue;
    const kmer = (low & lowMask) + Math.imul(high & highMask, 0x85ebca6b) | 0;
    hashes[i + 1 - span] = plainBases < span
      ? -1
      : Math.imul(kmer ^ kmer >>> 15, 0x9e3779b1) >>> shift;
  }
  return Math.max(0, length - span + 1);
}
