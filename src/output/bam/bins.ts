/** The binning scheme of BAI and CSI indexes (SAMv1, section 5.3). */

/** The smallest bins, and the windows of the linear index, span 2^14 bases. */
export const MIN_SHIFT = 14;
/** Levels of bins below the root in a BAI index. Each has eight times the bins of the last. */
export const BAI_DEPTH = 5;

/**
 * The number of the first bin on a level: the count of bins on all levels above, 1 + 8 + 64 + ...
 * The index uses it to find a bin's level and start, and the number of the metadata pseudo-bin.
 */
export function firstBin(level: number): number {
  return (8 ** level - 1) / 7;
}

/**
 * The smallest bin that contains the range from `start` (0-based) up to `end`. BAM records and the
 * index both store it, so that a region query reads only a few bins. `depth` is the number of
 * levels below the root, which is bin 0.
 */
export function binOf(start: number, end: number, depth: number): number {
  for (let level = depth, shift = MIN_SHIFT; level > 0; level--, shift += 3) {
    if (start >> shift === end - 1 >> shift) return ((1 << 3 * level) - 1) / 7 + (start >> shift);
  }
  return 0;
}
