/**
 * Chooses which references of a panel to start drafts from. A k-mer is explained once a chosen
 * reference or a finished genome has it. The gain of a reference is the number of its k-mers that
 * the reads have and that are not yet explained.
 *
 * The panel is the set of reference sequences, and a draft is a copy of one that the reads will
 * correct. The sketch is a hash table of the panel's k-mers, in which a slot stands for one k-mer.
 *
 * `marksOf` flags the slots of the k-mers that some sequences have, and `countMarked` counts the
 * flagged slots of a list. One k-mer in `sampling` is in the sketch.
 */

import { median } from "../../model/util/median.ts";
import { MAX_GENOME_BASES, type Panel } from "../inputs.ts";
import type { ReadStore } from "../reads/read_store.ts";
import { countMarked, type PanelSketch } from "./panel_sketch.ts";

/** The most bases of all drafts together. */
export const MAX_DRAFT_BASES = 2 * MAX_GENOME_BASES;
/**
 * A k-mer with fewer reads, or with less than this share of its sequence's usual count, is an
 * error.
 */
const MIN_COUNT = { reads: 2, shareOfMedian: 0.02 };
/**
 * A reference is chosen for at least so many new k-mers, which must also be this share of those
 * that the reads have of it. A second strain that differs at 2% of its bases has a third of new
 * k-mers.
 */
const MIN_NEW = { kmers: 20, sampledKmers: 2, share: 0.3 };
/**
 * Many relatives of one virus each have a few of its k-mers, or of its read errors, that the others
 * lack. So a relative of a known sequence needs this many times more new k-mers, and this share of
 * those for which that sequence was chosen.
 */
const RELATIVE_GAIN = { factor: 4, shareOfBest: 0.15 };
/**
 * A sequence with this share of its k-mers in a finished genome is at least about 75% identical to
 * it.
 */
const RELATIVE_SHARE = 0.003;
/** With this share of its k-mers in other sequences, it is about 90% identical to one of them. */
const REDUNDANT_SHARE = 0.12;

/**
 * Chooses references from a panel by the k-mers that each shares with the reads, and no chosen one
 * has.
 */
export class PanelScreen {
  readonly #panel: Panel;
  readonly #sketch: PanelSketch;
  /**
   * Each reference with the slots of its k-mers that the reads have. Ties go by name, and not by
   * the panel's order.
   */
  readonly #references: readonly { index: number; found: Int32Array }[];
  readonly #chosen = new Set<number>();

  private constructor(panel: Panel, sketch: PanelSketch, counts: Uint32Array) {
    const { names } = panel.table;
    this.#panel = panel;
    this.#sketch = sketch;
    this.#references = [...names.keys()].sort((a, b) => names[a] < names[b] ? -1 : 1)
      .map((index) => ({ index, found: slotsInReads(sketch.slotsOf(index), counts) }));
  }

  /** Counts the panel's k-mers in all reads, in one pass, for every later choice. */
  static async of(panel: Panel, sketch: PanelSketch, store: ReadStore): Promise<PanelScreen> {
    const counts = new Uint32Array(sketch.slotCount);
    await store.scan(({ block, bounds }) => {
      for (let i = 0; i < bounds.length; i += 2) {
        sketch.count(block, bounds[i], bounds[i + 1], counts);
      }
    });
    return new PanelScreen(panel, sketch, counts);
  }

  /**
   * Greedily chooses references for the k-mers that the finished `genomes` do not explain, by
   * highest gain. They are not among `taken`, and have at most `room` bases in all. The choice is
   * remembered, for `untested`.
   */
  choose(genomes: readonly Uint8Array[], taken: ReadonlySet<number>, room: number): number[] {
    const [sketch, { lengths }] = [this.#sketch, this.#panel.table];
    const isExplained = sketch.marksOf(genomes);
    const minGain = Math.max(MIN_NEW.sampledKmers, MIN_NEW.kmers / sketch.sampling);
    const chosen: number[] = [];
    let open = this.#references.filter(({ index }) => !taken.has(index))
      .map(({ index, found }) => ({ index, found, gain: found.length, minGain }));
    for (let lastGain = 0;;) {
      for (const one of open) {
        const gain = one.found.length - countMarked(one.found, isExplained);
        // A reference whose gain has fallen shares k-mers with a genome or the last choice.
        const isRelative = gain < one.gain;
        if (isRelative) {
          one.minGain = Math.max(
            one.minGain,
            RELATIVE_GAIN.factor * minGain,
            RELATIVE_GAIN.shareOfBest * lastGain,
          );
        }
        one.gain = gain;
      }
      open = open.filter(({ index, found, gain, minGain }) =>
        gain >= Math.max(minGain, MIN_NEW.share * found.length) && lengths[index] <= room
      );
      if (open.length === 0) return chosen;
      const { index, gain } = open.reduce((best, one) => one.gain > best.gain ? one : best);
      for (const slot of sketch.slotsOf(index)) isExplained[slot] = 1;
      this.#chosen.add(index);
      chosen.push(index);
      room -= lengths[index];
      lastGain = gain;
    }
  }

  /**
   * The references that resemble neither the genomes, nor a chosen reference, nor each other. The
   * sample may hold a distant relative of one, which only BLAST can detect.
   */
  untested(genomes: readonly Uint8Array[]): number[] {
    const sketch = this.#sketch;
    const inGenomes = sketch.marksOf(genomes);
    const isTaken = sketch.marksOf([...this.#chosen].map(this.#panel.bases));
    return this.#references.map(({ index }) => index).filter((index) => {
      const slots = sketch.slotsOf(index);
      const isKnown = this.#chosen.has(index) ||
        countMarked(slots, inGenomes) > RELATIVE_SHARE * slots.length ||
        countMarked(slots, isTaken) > REDUNDANT_SHARE * slots.length;
      for (const slot of isKnown ? [] : slots) isTaken[slot] = 1;
      return !isKnown;
    });
  }
}

/** The slots (k-mers) of a reference that the reads have too often for a sequencing error. */
function slotsInReads(slots: Int32Array, counts: Uint32Array): Int32Array {
  const seen: number[] = [];
  let highest = 0;
  for (let i = 0; i < slots.length; i++) {
    if (counts[slots[i]] < MIN_COUNT.reads) continue;
    seen.push(slots[i]);
    highest = Math.max(highest, counts[slots[i]]);
  }
  if (MIN_COUNT.shareOfMedian * highest <= MIN_COUNT.reads) return Int32Array.from(seen);
  const least = MIN_COUNT.shareOfMedian * median(seen.map((slot) => counts[slot]));
  return Int32Array.from(seen.filter((slot) => counts[slot] >= least));
}
