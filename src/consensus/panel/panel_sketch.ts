/**
 * A hash table of the k-mers of a panel (the set of reference sequences), for finding the
 * references that share k-mers with reads. A k-mer's slot is its index in the table.
 */

import { BASE_CODE } from "../../model/sequence/nucleotides.ts";
import type { Panel } from "../inputs.ts";

/** Long enough that even a host's whole genome shares next to none by chance. */
const K = 20;
/** The bases that fit in one 32-bit half of a key. */
const HALF_KEY_BASES = 16;
/** Of a larger panel, only a share of the k-mers is taken, chosen by their hash. */
const MAX_KMERS = 2 ** 21;
/** The high bits of a multiplicative hash are the well-mixed ones. */
const SAMPLING_SHIFT = 24;
/** The table is never filled beyond this fraction, so that probing always finds an empty slot. */
const MAX_LOAD = 0.9;

/** The 20-mers of each sequence of a panel, on either strand. Each distinct k-mer has a slot. */
export class PanelSketch {
  /** One k-mer in this many is in the sketch. */
  readonly sampling: number;
  readonly slotCount: number;
  /**
   * Two numbers for each slot: the first 16 bases of its k-mer, on each strand. Both are 0 if
   * empty.
   */
  readonly #keys: Int32Array;
  readonly #slots: Int32Array[];
  /** A buffer for `sampleKmers`, reused for every sequence. */
  #sampled = new Int32Array(0);

  constructor(panel: Panel) {
    const { totalLength, names, lengths } = panel.table;
    this.sampling = 2 ** Math.max(0, Math.ceil(Math.log2(totalLength / MAX_KMERS)));
    this.slotCount = 2 ** Math.ceil(Math.log2(2 * totalLength / this.sampling + K));
    this.#keys = new Int32Array(2 * this.slotCount);
    let room = this.slotCount * MAX_LOAD;
    const slots = new Int32Array(lengths.reduce((longest, length) => Math.max(longest, length), 0));
    this.#slots = names.map((_, index) => {
      const bases = panel.bases(index);
      let count = 0;
      this.#forEachKmer(bases, 0, bases.length, (slot, low, high) => {
        if (this.#isEmpty(slot) && room-- <= 0) return;
        this.#keys[2 * slot] = low;
        this.#keys[2 * slot + 1] = high;
        slots[count++] = slot;
      });
      return slots.slice(0, count);
    });
  }

  /** The slots of the sampled k-mers of one reference. */
  slotsOf(sequence: number): Int32Array {
    return this.#slots[sequence];
  }

  /**
   * Adds 1 to `counts` at the slot of each of the panel's k-mers in the bases from `start` to
   * `end`. Applied to the reads, it shows which references the sample may hold.
   */
  count(bases: Uint8Array, start: number, end: number, counts: Uint32Array): void {
    this.#forEachKmer(bases, start, end, (slot) => {
      if (!this.#isEmpty(slot)) counts[slot]++;
    });
  }

  /**
   * For each slot, 1 if one of the sequences has its k-mer, and otherwise 0. With `countMarked`,
   * this measures how many k-mers any reference shares with those sequences.
   */
  marksOf(sequences: readonly Uint8Array[]): Uint8Array {
    const marks = new Uint8Array(this.slotCount);
    for (const bases of sequences) {
      this.#forEachKmer(
        bases,
        0,
        bases.length,
        (slot) => marks[slot] = Number(!this.#isEmpty(slot)),
      );
    }
    return marks;
  }

  #isEmpty(slot: number): boolean {
    return (this.#keys[2 * slot] | this.#keys[2 * slot + 1]) === 0;
  }

  /**
   * Visits the slot that each sampled k-mer has, or the empty one that it would take. N is read as
   * A.
   */
  #forEachKmer(
    bases: Uint8Array,
    start: number,
    end: number,
    visit: (slot: number, low: number, high: number) => void,
  ): void {
    const keys = this.#keys;
    const slotMask = this.slotCount - 1;
    if (this.#sampled.length < 2 * (end - start)) this.#sampled = new Int32Array(2 * (end - start));
    const sampled = this.#sampled;
    const filled = sampleKmers(bases, start, end, this.sampling, sampled);
    for (let i = 0; i < filled; i += 2) {
      const low = Math.min(sampled[i], sampled[i + 1]);
      const high = Math.max(sampled[i], sampled[i + 1]);
      // Poly-A and runs of N say nothing about which virus is present.
      if (low === 0 || high === 0 || low === -1 || high === -1) continue;
      const hash = Math.imul(low, 0x85ebca6b) ^ Math.imul(high, 0xc2b2ae35);
      let slot = (hash ^ hash >>> 15) & slotMask;
      while (keys[2 * slot] !== 0 && (keys[2 * slot] !== low || keys[2 * slot + 1] !== high)) {
        slot = slot + 1 & slotMask;
      }
      visit(slot, low, high);
    }
  }
}

/**
 * Writes the two key halves of one k-mer in `sampling` to `halves`, and returns how many numbers it
 * wrote. This loop reads every base of the panel, and is faster apart from the table lookups.
 */
function sampleKmers(
  bases: Uint8Array,
  start: number,
  end: number,
  sampling: number,
  halves: Int32Array,
): number {
  const codes = BASE_CODE;
  const unsampled = sampling - 1 << SAMPLING_SHIFT;
  const firstEnd = start + K - 1;
  let filled = 0;
  for (let i = start, forward = 0, reverse = 0; i < end; i++) {
    forward = forward << 2 | codes[bases[i]] & 3;
    reverse = reverse >>> 2 | ~forward >> 2 * (K - HALF_KEY_BASES) << 30;
    if ((Math.imul(forward + reverse | 0, 0x9e3779b1) & unsampled) === 0 && i >= firstEnd) {
      halves[filled++] = forward;
      halves[filled++] = reverse;
    }
  }
  return filled;
}

/** How many of a reference's k-mers (`slots`) are set in `marks`, a result of `marksOf`. */
export function countMarked(slots: Int32Array, marks: Uint8Array): number {
  let count = 0;
  for (let i = 0; i < slots.length; i++) count += marks[slots[i]];
  return count;
}
