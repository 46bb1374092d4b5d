/**
 * Finds the repeats of a small reference by comparing it with itself. Two loci that both fit a read
 * must resemble each other. So a read that aligns well outside all repeats has no better locus, and
 * needs no BLAST search.
 *
 * `map` consults it after the fast search, its first, which uses an index of exact k-mers. The
 * sensitive search is the BLAST search that would follow. A hit is an alignment of a read.
 */

import type { ReferenceTable } from "../../engine/reference/reference_table.ts";
import type { Hit } from "../../model/sam/hit.ts";
import { reverseComplement } from "../../model/sequence/nucleotides.ts";
import { DC_MEGABLAST_TEMPLATE, hashKmers } from "../finders/spaced_kmers.ts";

/** Up to this length, the self-comparison takes less time than starting BLAST. */
export const MAX_SELF_COMPARED_BASES = 300_000;
/** The seed pattern of the sensitive search, so that any repeat it could confuse is found. */
const TEMPLATE = DC_MEGABLAST_TEMPLATE;
/** A seed is extended by up to this many bases each way. Other seeds cover a longer repeat. */
const MAX_EXTENSION = 32;
/** A k-mer with more matches than this counts as a repeat without extension, to bound the time. */
const MAX_MATCHES = 16;
const NONE = -1;

export class RepeatMap {
  readonly #reference: ReferenceTable;
  /** 1 for each base in a repeat, on either strand. Computed on first use. */
  #isRepeat: Uint8Array | undefined;

  constructor(reference: ReferenceTable) {
    this.#reference = reference;
  }

  /**
   * Whether the hit overlaps no repeat. False for a hit across the origin of a circle. A read that
   * aligns in full and with few errors at such a locus needs no further search.
   */
  isUnique({ reference, start, end }: Hit): boolean {
    const { offsets, lengths } = this.#reference;
    if (end > lengths[reference]) return false;
    const isRepeat = this.#isRepeat ??= findRepeats(this.#reference);
    for (let at = offsets[reference] + start - 1; at < offsets[reference] + end; at++) {
      if (isRepeat[at]) return false;
    }
    return true;
  }
}

/**
 * Returns 1 for each base of a k-mer that matches elsewhere in the reference, on either strand,
 * with an ungapped score too high for chance.
 *
 * The k-mers go in a temporary chained hash table. The index of the fast search cannot serve here:
 * it holds only contiguous 16-mers at every eighth position, so it misses diverged repeats.
 */
function findRepeats({ totalLength, store }: ReferenceTable): Uint8Array {
  const bases = new Uint8Array(totalLength);
  store!.copy(bases, 0, totalLength);
  const size = 2 ** Math.ceil(Math.log2(4 * totalLength));
  const hashes = new Int32Array(totalLength);
  const count = hashKmers(bases, TEMPLATE, false, size, hashes);
  const lastWithHash = new Int32Array(size).fill(NONE);
  const previous = new Int32Array(count);
  for (let at = 0; at < count; at++) {
    if (hashes[at] < 0) continue;
    previous[at] = lastWithHash[hashes[at]];
    lastWithHash[hashes[at]] = at;
  }

  // With scores of +1 and -1, each extra point is a third as likely by chance, so about one of the
  // totalLength^2 pairs of positions reaches this score.
  const minScore = 2 * Math.log(totalLength) / Math.log(3);
  const isRepeat = new Uint8Array(totalLength);
  for (const strand of [bases, reverseComplement(bases.slice())]) {
    hashKmers(strand, TEMPLATE, false, size, hashes);
    for (let from = 0; from < count; from++) {
      let at = hashes[from] < 0 ? NONE : lastWithHash[hashes[from]];
      for (let matches = 0; at !== NONE; at = previous[at]) {
        if (strand === bases && at === from) continue;
        if (++matches <= MAX_MATCHES && scoreAround(strand, from, bases, at) < minScore) continue;
        const start = strand === bases ? from : totalLength - from - TEMPLATE.length;
        isRepeat.fill(1, start, start + TEMPLATE.length);
        break;
      }
    }
  }
  return isRepeat;
}

/**
 * The best local ungapped score (+1, -1) within `MAX_EXTENSION` bases of a seed. The seed is a
 * k-mer match at `a[atA]` and `b[atB]`; the score tells a real repeat from a chance match.
 */
function scoreAround(a: Uint8Array, atA: number, b: Uint8Array, atB: number): number {
  const end = Math.min(TEMPLATE.length + MAX_EXTENSION, a.length - atA, b.length - atB);
  let best = 0;
  for (let i = -Math.min(MAX_EXTENSION, atA, atB), score = 0; i < end; i++) {
    score = Math.max(0, score + (a[atA + i] === b[atB + i] ? 1 : -1));
    best = Math.max(best, score);
  }
  return best;
}
