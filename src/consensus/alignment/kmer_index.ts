/**
 * The seeding step of the aligner of `consensus`. It finds anchors (exact matches) between a query
 * and the text (the indexed sequences, concatenated), which are then chained and extended. The
 * diagonal of an anchor is its offset in the text minus that in the query.
 */

import { BASE_CODE, N, NO_BASE } from "../../model/sequence/nucleotides.ts";
import { reverseComplementOf } from "../sequence.ts";
import { forEachKmer, slotOf } from "./kmers.ts";

/** A maximal exact match between a query and the text of an index. */
export interface Anchor {
  readonly query: number;
  readonly text: number;
  readonly length: number;
}

/** k exceeds log4 of the text's length by this much, so that one lookup in 256 hits by chance. */
const K_MARGIN = 4;
const K_RANGE = { min: 11, max: 15 };
/** A k-mer with more occurrences is a simple repeat, and says nothing about the place of a read. */
const MAX_OCCURRENCES = 48;
/** How many of the latest anchors a new match is compared with, to find each only once. */
const RECENT_ANCHORS = 64;
/** Limits the hash table to 32 MB. */
const MAX_SLOT_BITS = 23;

/**
 * Finds the exact matches of a query on both strands of a few sequences. The text is each sequence
 * followed by its reverse complement, so strand `2i` is sequence `i` and strand `2i + 1` its
 * reverse.
 */
export class KmerIndex {
  readonly text: Uint8Array;
  /** Where each strand starts in the text. One N follows each. */
  readonly strandStarts: number[] = [0];
  readonly #k: number;
  readonly #bits: number;
  /** For each slot, 1 + the last position with that hash. For each position, 1 + the one before. */
  readonly #heads: Int32Array;
  readonly #next: Int32Array;

  constructor(sequences: readonly Uint8Array[]) {
    const size = sequences.reduce((sum, { length }) => sum + 2 * (length + 1), 1);
    const text = this.text = new Uint8Array(size).fill(N);
    for (const strand of sequences.flatMap((bases) => [bases, reverseComplementOf(bases)])) {
      text.set(strand, this.strandStarts.at(-1));
      this.strandStarts.push(this.strandStarts.at(-1)! + strand.length + 1);
    }
    const k = Math.round(Math.log2(size) / 2) + K_MARGIN;
    this.#k = Math.min(K_RANGE.max, Math.max(K_RANGE.min, k));
    // The table has at least 8 slots for each position, within its limit, so that few collide.
    const bits = this.#bits = Math.min(MAX_SLOT_BITS, Math.ceil(Math.log2(size)) + 3);
    const heads = this.#heads = new Int32Array(2 ** bits);
    const next = this.#next = new Int32Array(size);
    forEachKmer(text, this.#k, (kmer, position) => {
      const slot = slotOf(kmer, bits);
      next[position] = heads[slot];
      heads[slot] = position + 1;
    });
  }

  /**
   * The strand that holds a position of the text. It tells the aligner the sequence and orientation
   * of an anchor.
   */
  strandAt(position: number): number {
    let low = 0;
    for (let high = this.strandStarts.length - 2; low < high;) {
      const middle = low + high + 1 >> 1;
      if (this.strandStarts[middle] <= position) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  /** The anchors of a query. After a match, the lookups resume at the k-mer that covers its end. */
  anchorsOf(query: Uint8Array): Anchor[] {
    const k = this.#k;
    const bits = this.#bits;
    const heads = this.#heads;
    const mask = (1 << 2 * k) - 1;
    const anchors: Anchor[] = [];
    for (let i = 0, kmer = 0, known = 0; i < query.length; i++) {
      const code = BASE_CODE[query[i]];
      kmer = (kmer << 2 | code & 3) & mask;
      known = code === NO_BASE ? 0 : known + 1;
      if (known < k) continue;
      const head = heads[slotOf(kmer, bits)];
      if (head === 0) continue;
      const matchEnd = this.#addAnchors(anchors, query, i + 1 - k, head);
      if (matchEnd === query.length) break;
      if (matchEnd - k > i) {
        i = matchEnd - k;
        known = 0;
      }
    }
    return anchors;
  }

  /**
   * Extends each occurrence of the query's k-mer at `offset` to a maximal match, and adds it to
   * `anchors`. `head` is the k-mer's entry in `#heads`. Returns the furthest end on the query, so
   * that the caller can skip the matched bases, or 0 if nothing was added. A k-mer whose slot has
   * over `MAX_OCCURRENCES` positions adds nothing.
   */
  #addAnchors(anchors: Anchor[], query: Uint8Array, offset: number, head: number): number {
    const { text } = this;
    const next = this.#next;
    let occurrences = 0;
    for (let link = head; link > 0; link = next[link - 1]) {
      if (++occurrences > MAX_OCCURRENCES) return 0;
    }
    let furthest = 0;
    for (let link = head; link > 0; link = next[link - 1]) {
      const shift = link - 1 - offset;
      if (isKnown(anchors, offset, shift)) continue;
      let start = offset;
      let end = offset;
      while (end < query.length && query[end] === text[end + shift] && query[end] !== N) end++;
      if (end - offset < this.#k) continue;
      while (
        start > 0 && start + shift > 0 && query[start - 1] === text[start - 1 + shift] &&
        query[start - 1] !== N
      ) start--;
      anchors.push({ query: start, text: start + shift, length: end - start });
      furthest = Math.max(furthest, end);
    }
    return furthest;
  }
}

/** Whether a recent anchor on the diagonal `shift` already covers this offset of the query. */
function isKnown(anchors: readonly Anchor[], offset: number, shift: number): boolean {
  for (let i = anchors.length - 1; i >= 0 && i >= anchors.length - RECENT_ANCHORS; i--) {
    const { query, text, length } = anchors[i];
    if (text - query === shift && offset < query + length) return true;
  }
  return false;
}
