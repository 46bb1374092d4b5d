import type { Coverage, SequenceCoverage } from "../coverage.ts";

/** Each has a plot of some 10 kB. */
export const MAX_LISTED_SEQUENCES = 200;
/** About one for each pixel of a plot. */
const MAX_BINS = 900;

export interface PlottedSequence extends SequenceCoverage {
  readonly binWidth: number;
  /** The mean depth in each bin. */
  readonly depths: Float64Array;
}

/** The sequences with the most alignments, the most-hit first, and how many have any. */
export function mostHit(
  coverage: Coverage,
  lengths: readonly number[],
): { listed: PlottedSequence[]; sequencesHit: number } {
  const listed: PlottedSequence[] = [];
  const depths = new Float64Array(MAX_BINS);
  const binWidthOf = (reference: number): number => Math.ceil(lengths[reference] / MAX_BINS);
  const addBlock = (reference: number, start: number, end: number): void => {
    const width = binWidthOf(reference);
    for (let bin = Math.floor(start / width); bin * width < end; bin++) {
      const [binStart, binEnd] = [bin * width, Math.min((bin + 1) * width, lengths[reference])];
      depths[bin] += (Math.min(end, binEnd) - Math.max(start, binStart)) / (binEnd - binStart);
    }
  };
  let sequencesHit = 0;
  for (const sequence of coverage.sequences(addBlock)) {
    sequencesHit++;
    const rank = listed.findLastIndex((other) => other.alignments >= sequence.alignments) + 1;
    if (rank < MAX_LISTED_SEQUENCES) {
      const binWidth = binWidthOf(sequence.reference);
      const bins = Math.ceil(lengths[sequence.reference] / binWidth);
      listed.splice(rank, 0, { ...sequence, binWidth, depths: depths.slice(0, bins) });
      listed.length = Math.min(listed.length, MAX_LISTED_SEQUENCES);
    }
    depths.fill(0);
  }
  return { listed, sequencesHit };
}
