/**
 * Hashes the k-mers that BLAST uses as seeds. A template is a seed pattern, with 1 for each base
 * that must match and 0 for each that is ignored.
 *
 * `map` uses the hashes to find the k-mers to mask for BLAST (frequent_kmers.ts), and the repeats
 * of a small reference (repeat_map.ts).
 */

import { BASE_CODE } from "../../model/sequence/nucleotides.ts";

/** The default template of dc-megablast: 11 of 18 bases, suited to coding sequence. */
export const DC_MEGABLAST_TEMPLATE = "101101100101101101";

/**
 * Fills `hashes` with a rolling hash of each k-mer of `bases`, or of its reverse complement if
 * `isReverse`, and returns the number of k-mers. Hashes are less than `size`, which must be a power
 * of two. A k-mer that contains an ambiguous base gets -1.
 */
export function hashKmers(
  bases: Uint8Array,
  template: string,
  isReverse: boolean,
  size: number,
  hashes: Int32Array,
): number {
  // The window is two words: `low` holds the last 16 bases, and `high` those before them.
  let lowMask = 0;
  let highMask = 0;
  for (let i = 0; i < template.length; i++) {
    highMask = highMask << 2 | lowMask >>> 30;
    lowMask = lowMask << 2 | (template[i] === "1" ? 3 : 0);
  }
  const shift = Math.clz32(size) + 1;
  const span = template.length;
  const { length } = bases;
  for (let i = 0, low = 0, high = 0, unambiguousBases = 0; i < length; i++) {
    const code = isReverse ? BASE_CODE[bases[length - 1 - i]] ^ 3 : BASE_CODE[bases[i]];
    high = high << 2 | low >>> 30;
    low = low << 2 | code & 3;
    unambiguousBases = code > 3 ? 0 : unambiguousBases + 1;
    if (i + 1 < span) continue;
    const kmer = (low & lowMask) + Math.imul(high & highMask, 0x85ebca6b) | 0;
    hashes[i + 1 - span] = unambiguousBases < span
      ? -1
      : Math.imul(kmer ^ kmer >>> 15, 0x9e3779b1) >>> shift;
  }
  return Math.max(0, length - span + 1);
}
