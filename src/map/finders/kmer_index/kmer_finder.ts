/**
 * Finds seeds (ungapped matches) for a segment of a read, by looking up its k-mers in the index of
 * the reference and extending each exact match.
 *
 * The index holds one k-mer per `STRIDE` reference bases. A block is `STRIDE` consecutive k-mers of
 * the read, so exactly one of them is indexed at any locus. Blocks start every `KMER_LENGTH` bases,
 * so a locus that n blocks fail to find has at least n errors. For most reads, a few blocks
 * therefore prove that no competing locus remains. For the others, all k-mers are looked up.
 *
 * To visit an index entry is to compare its k-mer with the read's, and extend it if they match.
 *
 * This is the first, fast search of `map`. A segment is a short read or a piece of a long one. An
 * error is a mismatch or a gap. A diagonal is a fixed offset between read and reference positions.
 * The budget is the number of index entries that the current segment may still visit.
 */

import { firstIndex } from "../../../engine/policies/first_index.ts";
import { emptyList, filterFew, sortFew } from "../../../model/util/few.ts";
import { MAX_SEGMENT } from "../../../model/sequence/read_lengths.ts";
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
 * The budget of index entries per read base, which bounds the time spent in repeats. It covers all
 * k-mers of 64 exact copies, or some k-mers of hundreds.
 */
const VISITS_PER_BASE = 8;
/** A locus with this many more errors than the best is under 1e-6 as likely: no effect on MAPQ. */
const DECISIVE_ERRORS = 4;
/** This many more errors still give a MAPQ of about 45, so repetitive blocks can be skipped. */
const SUFFICIENT_ERRORS = 2;
/** A block with more index entries than this is repetitive. */
const REPEAT_COPIES = 32;
/** The mismatch penalty of ungapped extension. A match scores +1, as in megablast. */
const MISMATCH = 2;
/** Extension stops when the score falls this far below its maximum. */
const X_DROP = 12;
/** A seed below both this score and a third of the best is random or irrelevant, and is dropped. */
const CONFIDENT_SCORE = 24;
/** A random k-mer match rarely extends to this score. Segments with none as good go to BLAST. */
export const MIN_BEST_SCORE = 20;

/** Holds the buffers and the state of one search at a time. Each thread has one. */
export class KmerFinder {
  /** Set by `find` if it skipped frequent k-mers: the minimum errors at any locus it missed. */
  minErrorsOfMissed: number | undefined;
  readonly #index: KmerIndex;
  readonly #sequences: IndexedSequences;
  readonly #lookup: KmerLookup;
  readonly #diagonals = new DiagonalTable(VISITS_PER_BASE * MAX_SEGMENT);
  #start = 0;
  #budget = 0;
  #seeds: ScoredSeed[] = emptyList();
  #bestScore = 0;
  /** The fewest errors of any seed so far: mismatches plus segment bases outside the seed. */
  #fewestErrors = 0;
  /** The length of the last extension by `#extendSide`. */
  #sideLength = 0;

  constructor(index: KmerIndex, sequences: IndexedSequences) {
    this.#index = index;
    this.#sequences = sequences;
    this.#lookup = new KmerLookup(index);
  }

  /**
   * The seeds of `read[start, end)`, which must be at most `MAX_SEGMENT` bases long. The blocks'
   * k-mers are looked up first, and the k-mers between blocks only if the blocks do not decide.
   * Also resets `minErrorsOfMissed`, and sets it if frequent k-mers were skipped.
   */
  find(read: Uint8Array, start: number, end: number): ScoredSeed[] {
    this.#start = start;
    this.#budget = VISITS_PER_BASE * (end - start);
    this.#seeds = emptyList();
    this.#bestScore = 0;
    this.#fewestErrors = end - start;
    this.minErrorsOfMissed = undefined;
    this.#diagonals.clear();
    this.#lookup.load(read, start, end);
    // `lookUp(0)` looks up the blocks' k-mers, and `lookUp(STRIDE)` the others. Each returns how
    // many may be in the index, and sets their numbers of index entries in `sizes`.
    if (this.#lookup.lookUp(0) === 0) {
      if (this.#lookup.lookUp(STRIDE) > 0) this.#searchOtherKmers();
    } else if (!this.#searchBlocks()) {
      this.#lookup.lookUp(STRIDE);
      this.#searchOtherKmers();
    }
    return this.#seeds.length < 2
      ? this.#seeds
      : filterFew(this.#seeds, ({ score }) => this.#isWorthKeeping(score));
  }

  /**
   * Visits the blocks, rarest first. Returns true once any locus not yet found must have enough
   * extra errors to be ignored, and false if the other k-mers have to be searched too. May set
   * `minErrorsOfMissed`.
   */
  #searchBlocks(): boolean {
    const { sizes, length } = this.#lookup;
    /** Sort keys: a block's number of index entries x `MAX_SEGMENT` + its offset. */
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
      if (entries > REPEAT_COPIES && searched >= this.#fewestErrors + SUFFICIENT_ERRORS) break;
      if (entries > this.#budget) break;
      const block = key % MAX_SEGMENT;
      for (let offset = block; offset < block + STRIDE; offset++) this.#visit(offset);
      if (++searched >= this.#fewestErrors + DECISIVE_ERRORS) return true;
    }
    const hasSkippedBlocks = searched < Math.floor((length - STRIDE + 1) / KMER_LENGTH);
    if (!hasSkippedBlocks || searched < this.#fewestErrors + SUFFICIENT_ERRORS) return false;
    this.minErrorsOfMissed = searched;
    return true;
  }

  /** Visits all k-mers that have unvisited index entries, as far as the budget allows. */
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
    // Spend the budget on the rarest k-mers, which best distinguish the copies of a repeat.
    if (isOverBudget) offsets.sort((a, b) => sizes[a] - sizes[b]);
    for (const offset of offsets) this.#visit(offset);
    if (isOverBudget) this.minErrorsOfMissed = disjointVisitedKmers(sizes, length);
  }

  /**
   * Visits the bucket of the k-mer at `offset`, within budget. `sizes` keeps the unvisited count.
   */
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

  /**
   * Extends an exact k-mer match in both directions without gaps, within one reference sequence,
   * and records the seed if it scores well enough. Base i of the segment aligns to reference
   * position `position + step * (i - offset)`, where `step` is -1 on the reverse strand.
   */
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
    const lowest = Math.max(0, reverse ? diagonal - subjectLast : subjectStart - diagonal);
    const highest = Math.min(
      length - 1,
      reverse ? diagonal - subjectStart : subjectLast - diagonal,
    );
    let score = KMER_LENGTH + this.#extendSide(diagonal, step, offset - 1, lowest - 1, -1);
    const first = offset - this.#sideLength;
    score += this.#extendSide(diagonal, step, offset + KMER_LENGTH, highest + 1, 1);
    const end = offset + KMER_LENGTH + this.#sideLength;
    this.#diagonals.add(+reverse, diagonal, first, end - KMER_LENGTH);
    if (!this.#isWorthKeeping(score)) return;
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

  /**
   * X-drop extension along a diagonal, from segment offset `from` towards `limit` (exclusive).
   * Returns the best score, and sets `#sideLength` to the number of bases that reach it.
   */
  #extendSide(
    diagonal: number,
    step: number,
    from: number,
    limit: number,
    direction: number,
  ): number {
    const { codes } = this.#lookup;
    const { packed } = this.#index;
    // Bases have two-bit codes, and XOR with 3 complements one.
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

  /** Whether a seed scores well enough to be aligned, by itself or relative to the best so far. */
  #isWorthKeeping(score: number): boolean {
    return score >= CONFIDENT_SCORE || 3 * score >= this.#bestScore;
  }
}

function ascending(a: number, b: number): number {
  return a - b;
}

/**
 * A lower bound on the errors at any locus that the search missed. A locus is indexed in one of
 * `STRIDE` phases, and is missed only if each fully visited k-mer of that phase has an error. The
 * bound is the number of such k-mers that do not overlap, minimised over the phases. It lets MAPQ
 * allow for loci that the budget left unvisited. `entriesLeft` is the number of unvisited entries
 * at each offset.
 */
function disjointVisitedKmers(entriesLeft: Int32Array, length: number): number {
  let lowest = length;
  for (let phase = 0; phase < STRIDE; phase++) {
    let count = 0;
    for (
      let offset = phase;
      offset + KMER_LENGTH <= length;
      offset += entriesLeft[offset] ? STRIDE : KMER_LENGTH
    ) {
      if (entriesLeft[offset] === 0) count++;
    }
    lowest = Math.min(lowest, count);
  }
  return lowest;
}
