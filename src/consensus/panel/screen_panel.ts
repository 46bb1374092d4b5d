/** Chooses the references to start from, by the k-mers that each shares with the reads and no other does. */

import { MAX_GENOME_BASES, type Panel } from "../inputs.ts";
import type { ReadStore } from "../reads/read_store.ts";
import { median } from "../sequence.ts";
import type { PanelSketch } from "./panel_sketch.ts";

export interface Screening {
  /** The references with evidence of their own in the reads, best first. */
  readonly chosen: readonly number[];
  /** References unlike those and unlike each other. Only BLAST can tell if reads are from a relative. */
  readonly untested: readonly number[];
}

/** The most bases of all drafts together. */
export const MAX_DRAFT_BASES = 2 * MAX_GENOME_BASES;
/** A k-mer with fewer reads, or with less than this share of its sequence's usual count, is an error. */
const MIN_COUNT = { reads: 2, shareOfMedian: 0.02 };
/**
 * A reference is chosen for at least so many new k-mers, which must also be this share of those that
 * the reads have of it. A second strain that differs at 2% of its bases has a third of new k-mers.
 */
const MIN_NEW = { kmers: 20, sampledKmers: 2, share: 0.3 };
/** A sequence that shares this much of its k-mers with others is about 90% identical to one of them. */
const REDUNDANT_SHARE = 0.12;

export async function screenPanel(
  panel: Panel,
  sketch: PanelSketch,
  store: ReadStore,
): Promise<Screening> {
  const counts = new Uint32Array(sketch.slotCount);
  await store.scan(({ block, bounds }) => {
    for (let i = 0; i < bounds.length; i += 2) {
      sketch.count(block, bounds[i], bounds[i + 1], counts);
    }
  });
  const { names, lengths } = panel.table;
  // Ties go by name, so that the order of the panel does not matter.
  const byName = [...names.keys()].sort((a, b) => names[a] < names[b] ? -1 : 1);
  let open = byName.map((index) => ({
    index,
    found: slotsInReads(sketch.slotsOf(index), counts),
    gain: 0,
  }));
  const isTaken = new Uint8Array(sketch.slotCount);
  const minGain = Math.max(MIN_NEW.sampledKmers, MIN_NEW.kmers / sketch.sampling);
  const chosen: number[] = [];
  for (let room = MAX_DRAFT_BASES;;) {
    for (const one of open) one.gain = one.found.length - countMarked(one.found, isTaken);
    open = open.filter(({ index, found, gain }) =>
      gain >= Math.max(minGain, MIN_NEW.share * found.length) && lengths[index] <= room
    );
    if (open.length === 0) break;
    const { index } = open.reduce((best, one) => one.gain > best.gain ? one : best);
    for (const slot of sketch.slotsOf(index)) isTaken[slot] = 1;
    chosen.push(index);
    room -= lengths[index];
  }

  for (let slot = 0; slot < counts.length; slot++) {
    if (counts[slot] >= MIN_COUNT.reads) isTaken[slot] = 1;
  }
  const untested = byName.filter((index) => {
    const slots = sketch.slotsOf(index);
    if (chosen.includes(index) || countMarked(slots, isTaken) > REDUNDANT_SHARE * slots.length) {
      return false;
    }
    for (const slot of slots) isTaken[slot] = 1;
    return true;
  });
  return { chosen, untested };
}

function slotsInReads(slots: Int32Array, counts: Uint32Array): number[] {
  const [seen, seenCounts]: number[][] = [[], []];
  for (let i = 0; i < slots.length; i++) {
    if (counts[slots[i]] < MIN_COUNT.reads) continue;
    seen.push(slots[i]);
    seenCounts.push(counts[slots[i]]);
  }
  const least = MIN_COUNT.shareOfMedian * median(seenCounts);
  return least > MIN_COUNT.reads ? seen.filter((slot) => counts[slot] >= least) : seen;
}

export function countMarked(slots: ArrayLike<number>, marks: ArrayLike<number>): number {
  let count = 0;
  for (let i = 0; i < slots.length; i++) if (marks[slots[i]] > 0) count++;
  return count;
}
