/**
 * Where a small reference resembles itself. Two loci that both fit a read resemble each other, so a
 * read that aligns well outside these repeats has no better locus, and BLAST need not look for one.
 */

import type { ReferenceTable } from "../../engine/reference/reference_table.ts";
import type { Hit } from "../../model/hit.ts";
import { reverseComplement } from "../../model/nucleotides.ts";
import { hashKmers } from "../finders/blast/frequent_kmers.ts";

/** Up to here, comparing the reference with itself takes less time than starting BLAST. */
export const MAX_SELF_COMPARED_BASES = 300_000;
/** The spaced seed of dc-megablast, so that repeats are found as far as BLAST would find loci. */
const TEMPLATE = "101101100101101101";
/** A seed is extended by up to this many bases on each side. Further seeds cover a longer repeat. */
const REACH = 32;
/** A k-mer with more matches than this is in a repeat, whatever its flanks. */
const MAX_MATCHES = 16;
const NONE = -1;

export class RepeatMap {
  readonly #reference: ReferenceTable;
  /** 1 for each base in a repeat, on either strand. It is made when a read first needs it. */
  #isRepeat: Uint8Array | undefined;

  constructor(reference: ReferenceTable) {
    this.#reference = reference;
  }

  /** Whether no base of the hit's locus lies in a repeat. */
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

  // Under scores of 1 and -1, each further point is a third as likely by chance.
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

/** The best ungapped score on the diagonal of a seed, within `REACH` bases of it. */
function scoreAround(a: Uint8Array, atA: number, b: Uint8Array, atB: number): number {
  const end = Math.min(TEMPLATE.length + REACH, a.length - atA, b.length - atB);
  let best = 0;
  for (let i = -Math.min(REACH, atA, atB), score = 0; i < end; i++) {
    score = Math.max(0, score + (a[atA + i] === b[atB + i] ? 1 : -1));
    best = Math.max(best, score);
  }
  return best;
}
