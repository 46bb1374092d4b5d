import { firstIndex } from "../../../engine/policies/first_index.ts";
import { emptyList, filterFew, sortFew } from "../../../model/few.ts";
import { MAX_SEGMENT } from "../../../model/read_lengths.ts";
import type { ScoredSeed } from "../seeds.ts";
import { DiagonalTable } from "./diagonal_table.ts";
import {
  baseAt,
  type IndexedSequences,
  KMER_LENGTH,
  kmerAt,
  type KmerIndex,
  STRIDE,
} from "./kmer_index.ts";
import { KmerLookup } from "./kmer_lookup.ts";

/**
 * How many entries of the index a read may visit for each of its bases. A locus has one k-mer in
 * `STRIDE` bases, so this follows 64 exact copies through all their k-mers, and hundreds through some.
 */
const VISITS_PER_BASE = 8;
/** A locus with this many more errors than the best is under a millionth as likely, and moves no MAPQ. */
const DECISIVE_ERRORS = 4;
/** With this many more, it leaves a MAPQ of about 45, which is not worth a visit to a repeat. */
const AMPLE_ERRORS = 2;
const REPEAT_COPIES = 32;
/** Ungapped extension, with megablast's scores: +1 for a match. */
const MISMATCH = 2;
const X_DROP = 12;
/** A seed that scores less than this, and under a third of the best, is random or of no account. */
const SURE_SCORE = 24;

/**
 * Finds the seeds of a segment of a read: its exact k-mers, extended without gaps.
 *
 * A block is `STRIDE` k-mers in a row, of which any locus has just one in the index. Blocks start every
 * `KMER_LENGTH` bases, so hiding a locus from n blocks takes n errors. For most reads, a few blocks thus prove
 * that no rival is left. For the others, all k-mers are looked up.
 */
export class KmerFinder {
  /** Set by `find` where it passed over frequent k-mers: the fewest errors of a locus that it missed. */
  errorsOfUnseen: number | undefined;
  readonly #index: KmerIndex;
  readonly #sequences: IndexedSequences;
  readonly #lookup: KmerLookup;
  readonly #diagonals = new DiagonalTable(VISITS_PER_BASE * MAX_SEGMENT);
  #start = 0;
  #budget = 0;
  #seeds: ScoredSeed[] = emptyList();
  #bestScore = 0;
  /** Of the best seed: its mismatches, and the bases of the segment outside it. */
  #fewestErrors = 0;
  /** Set by `#extendSide`. */
  #sideLength = 0;

  constructor(index: KmerIndex, sequences: IndexedSequences) {
    this.#index = index;
    this.#sequences = sequences;
    this.#lookup = new KmerLookup(index);
  }

  /** The seeds of the bases from `start` up to `end`, which are at most `MAX_SEGMENT`. */
  find(read: Uint8Array, start: number, end: number): ScoredSeed[] {
    this.#start = start;
    this.#budget = VISITS_PER_BASE * (end - start);
    this.#seeds = emptyList();
    this.#bestScore = 0;
    this.#fewestErrors = end - start;
    this.errorsOfUnseen = undefined;
    this.#diagonals.clear();
    this.#lookup.load(read, start, end);
    if (this.#lookup.lookUp(0) === 0) {
      if (this.#lookup.lookUp(STRIDE) > 0) this.#searchOtherKmers();
    } else if (!this.#searchBlocks()) {
      this.#lookup.lookUp(STRIDE);
      this.#searchOtherKmers();
    }
    return this.#seeds.length < 2
      ? this.#seeds
      : filterFew(this.#seeds, ({ score }) => this.#counts(score));
  }

  /** Visits the blocks, the rarest first. Returns whether that leaves no rival to find. */
  #searchBlocks(): boolean {
    const { sizes, length } = this.#lookup;
    /** The entries of each block x `MAX_SEGMENT` + its offset. */
    const blocks: number[] = [];
    let searched = 0;
    for (let block = 0; block + STRIDE + KMER_LENGTH - 1 <= length; block += KMER_LENGTH) {
      let entries = 0;
      for (let offset = block; offset < block + STRIDE; offset++) entries += sizes[offset];
      if (entries === 0) searched++;
      else if (entries <= this.#budget) blocks.push(entries * MAX_SEGMENT + block);
    }
    for (const key of sortFew(blocks, ascending)) {
      const entries = Math.floor(key / MAX_SEGMENT);
      if (entries > REPEAT_COPIES && searched >= this.#fewestErrors + AMPLE_ERRORS) break;
      if (entries > this.#budget) break;
      const block = key % MAX_SEGMENT;
      for (let offset = block; offset < block + STRIDE; offset++) this.#visit(offset);
      if (++searched >= this.#fewestErrors + DECISIVE_ERRORS) return true;
    }
    const hasPassedOver = searched < Math.floor((length - STRIDE + 1) / KMER_LENGTH);
    if (!hasPassedOver || searched < this.#fewestErrors + AMPLE_ERRORS) return false;
    this.errorsOfUnseen = searched;
    return true;
  }

  #searchOtherKmers(): void {
    const { sizes, length } = this.#lookup;
    const offsets: number[] = [];
    let entries = 0;
    for (let offset = 0; offset + KMER_LENGTH <= length; offset++) {
      if (sizes[offset] === 0) continue;
      offsets.push(offset);
      entries += sizes[offset];
    }
    const isOverBudget = entries > this.#budget;
    // The rarest k-mers tell copies apart best.
    if (isOverBudget) offsets.sort((a, b) => sizes[a] - sizes[b]);
    for (const offset of offsets) this.#visit(offset);
    if (isOverBudget) this.errorsOfUnseen = disjointVisitedKmers(sizes, length);
  }

  /** Visits the entries of a k-mer's bucket as far as the budget goes. Its size becomes what is left. */
  #visit(offset: number): void {
    const { packed, units } = this.#index;
    const { kmers, complements, firsts, sizes } = this.#lookup;
    const count = Math.min(sizes[offset], this.#budget);
    sizes[offset] -= count;
    this.#budget -= count;
    for (let i = firsts[offset], end = i + count; i < end; i++) {
      const found = kmerAt(packed, units[i]);
      if (found === kmers[offset]) this.#extend(offset, units[i] * STRIDE, 1);
      if (found === complements[offset]) {
        this.#extend(offset, units[i] * STRIDE + KMER_LENGTH - 1, -1);
      }
    }
  }

  /** Base i of the segment lies at `position` + `step` x (i - `offset`). */
  #extend(offset: number, position: number, step: number): void {
    const diagonal = position - Math.imul(step, offset);
    const reverse = step < 0;
    if (this.#diagonals.covers(+reverse, diagonal, offset)) return;
    const { offsets, totalLength } = this.#sequences;
    const reference = offsets.length === 1
      ? 0
      : firstIndex(offsets, (start) => start > position) - 1;
    const subjectStart = offsets[reference];
    const subjectLast = (reference + 1 < offsets.length ? offsets[reference + 1] : totalLength) - 1;
    const { length } = this.#lookup;
    const least = Math.max(0, reverse ? diagonal - subjectLast : subjectStart - diagonal);
    const most = Math.min(length - 1, reverse ? diagonal - subjectStart : subjectLast - diagonal);
    let score = KMER_LENGTH + this.#extendSide(diagonal, step, offset - 1, least - 1, -1);
    const first = offset - this.#sideLength;
    score += this.#extendSide(diagonal, step, offset + KMER_LENGTH, most + 1, 1);
    const end = offset + KMER_LENGTH + this.#sideLength;
    this.#diagonals.add(+reverse, diagonal, first, end - KMER_LENGTH);
    if (!this.#counts(score)) return;
    const mismatches = (end - first - score) / (1 + MISMATCH);
    this.#fewestErrors = Math.min(
      this.#fewestErrors,
      length - (end - first) + Math.round(mismatches),
    );
    this.#bestScore = Math.max(this.#bestScore, score);
    this.#seeds.push({
      reference,
      reverse,
      start: (reverse ? diagonal - end + 1 : diagonal + first) - subjectStart + 1,
      queryStart: this.#start + first + 1,
      queryEnd: this.#start + end,
      score,
    });
  }

  /** X-drop extension over the segment's bases from `from` up to `limit`. Returns its score. */
  #extendSide(
    diagonal: number,
    step: number,
    from: number,
    limit: number,
    direction: number,
  ): number {
    const { codes } = this.#lookup;
    const { packed } = this.#index;
    const complement = step < 0 ? 3 : 0;
    let score = 0;
    let best = 0;
    let bestEnd = from;
    for (let at = from; at !== limit; at += direction) {
      if ((codes[at] ^ complement) !== baseAt(packed, diagonal + Math.imul(step, at))) {
        if ((score -= MISMATCH) < best - X_DROP) break;
      } else if (++score > best) {
        best = score;
        bestEnd = at + direction;
      }
    }
    this.#sideLength = Math.abs(bestEnd - from);
    return best;
  }

  #counts(score: number): boolean {
    return score >= SURE_SCORE || 3 * score >= this.#bestScore;
  }
}

function ascending(a: number, b: number): number {
  return a - b;
}

/**
 * A locus is indexed in one of `STRIDE` phases, and hiding it takes an error in each disjoint k-mer of
 * that phase. This is the least count of such k-mers, among those that have no `entriesLeft`.
 */
function disjointVisitedKmers(entriesLeft: Int32Array, length: number): number {
  let least = length;
  for (let phase = 0; phase < STRIDE; phase++) {
    let count = 0;
    for (
      let offset = phase;
      offset + KMER_LENGTH <= length;
      offset += entriesLeft[offset] ? STRIDE : KMER_LENGTH
    ) {
      if (entriesLeft[offset] === 0) count++;
    }
    least = Math.min(least, count);
  }
  return least;
}
