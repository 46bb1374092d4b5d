/**
 * Packing and hashing of k-mers, shared by the k-mer tables of `consensus`.
 */

import { BASE_CODE, NO_BASE } from "../../model/sequence/nucleotides.ts";

/**
 * Calls `visit` with each k-mer without N, packed two bits a base, and its offset. `k` is at most
 * 16.
 */
export function forEachKmer(
  bases: Uint8Array,
  k: number,
  visit: (kmer: number, offset: number) => void,
): void {
  const mask = k === 16 ? -1 : (1 << 2 * k) - 1;
  for (let i = 0, kmer = 0, known = 0; i < bases.length; i++) {
    const code = BASE_CODE[bases[i]];
    kmer = (kmer << 2 | code & 3) & mask;
    known = code === NO_BASE ? 0 : known + 1;
    if (known >= k) visit(kmer, i + 1 - k);
  }
}

/**
 * Fibonacci hashing of a packed k-mer to a table of 2^`bits` slots. The multiplier is 2^32 over the
 * golden ratio.
 */
export function slotOf(kmer: number, bits: number): number {
  return Math.imul(kmer, 0x9e3779b1) >>> 32 - bits;
}
