/**
 * Finds tandem repeats, and those among them whose copy number the reads cannot confirm.
 *
 * `consensus` compares long indels over a whole repeat, and warns of the repeats that no read
 * spans. The period is the length of one copy, and a placement is a read's alignment.
 */

import { forEachKmer } from "../alignment/kmers.ts";
import { arePaired, type Placement } from "../reads/fragment.ts";
import { firstEndingAfter, type Interval, mergeIntervals } from "../sequence.ts";

/** Long enough that a k-mer seldom recurs by chance within `MAX_PERIOD` bases. */
const K = 14;
/** Copies that are further apart are not a tandem repeat. */
const MAX_PERIOD = 2000;
/** Nearly any read spans a shorter repeat. */
const MIN_REPEAT_BASES = 30;
/** A read fixes the copy number only if it also has this much unique sequence on each side. */
const FLANK_BASES = 10;
/** Just under two, since a mismatch near the end of a copy shortens the stretch that is found. */
const MIN_COPIES = 1.8;

/** The arrays of two or more adjacent copies of a sequence, in order. */
export function findTandemRepeats(bases: Uint8Array): Interval[] {
  const lastOffsets = new Map<number, number>();
  /** For each period, the latest stretch whose k-mers recur at that distance. */
  const open = new Map<number, { start: number; end: number }>();
  const stretches: { period: number; stretch: Interval }[] = [];
  forEachKmer(bases, K, (kmer, offset) => {
    const period = offset - (lastOffsets.get(kmer) ?? -Infinity);
    lastOffsets.set(kmer, offset);
    if (period > MAX_PERIOD) return;
    // A mismatch interrupts the recurring k-mers, so a stretch continues across a gap of up to 2 K.
    const stretch = open.get(period);
    if (stretch && offset <= stretch.end + 2 * K) return void (stretch.end = offset + K);
    open.set(period, { start: offset - period, end: offset + K });
    stretches.push({ period, stretch: open.get(period)! });
  });
  const arrays = stretches.filter(({ period, stretch: { start, end } }) =>
    end - start >= MIN_COPIES * period
  );
  return mergeIntervals(arrays.map(({ stretch }) => stretch), K)
    .filter(({ start, end }) => end - start >= MIN_REPEAT_BASES);
}

/**
 * The repeats that no read and no pair spans, so that their copy number is only the reference's.
 */
export function unspannedRepeats(
  repeats: readonly Interval[],
  placements: readonly Placement[],
): Interval[] {
  const spanned = new Set<Interval>();
  for (const placement of repeats.length > 0 ? placements : []) {
    const mate = placement.fragment.placements.find((other) => arePaired(placement, other)) ??
      placement;
    const [start, end] = [Math.min(placement.start, mate.start), Math.max(placement.end, mate.end)];
    for (let i = firstEndingAfter(repeats, start); repeats[i]?.end + FLANK_BASES <= end; i++) {
      if (repeats[i].start - FLANK_BASES >= start) spanned.add(repeats[i]);
    }
  }
  return repeats.filter((repeat) => !spanned.has(repeat));
}
