/**
 * Chooses the reference sequences that the report lists, and bins their depth for the plots, in one
 * pass over the coverage. A block is a stretch that one alignment covers without a gap.
 */

import type { Coverage, SequenceCoverage } from "../../coverage.ts";
import { DepthBins } from "../plots/depth_chart.ts";

/** Each listed sequence adds a plot of about 10 kB to the page. */
const MAX_LISTED_SEQUENCES = 200;

export interface PlottedSequence extends SequenceCoverage {
  readonly bins: DepthBins;
}

/** The sequences with the most alignments, in descending order, and the number that have any. */
export function topSequences(
  coverage: Coverage,
  lengths: readonly number[],
): { listed: PlottedSequence[]; coveredCount: number } {
  const listed: PlottedSequence[] = [];
  let coveredCount = 0;
  let bins: DepthBins | undefined;
  const addBlock = (reference: number, start: number, end: number): void =>
    (bins ??= new DepthBins(lengths[reference])).add(start, end);
  for (const sequence of coverage.sequences(addBlock)) {
    coveredCount++;
    const rank = listed.findLastIndex((other) => other.alignments >= sequence.alignments) + 1;
    if (rank < MAX_LISTED_SEQUENCES) {
      listed.splice(rank, 0, { ...sequence, bins: bins! });
      listed.length = Math.min(listed.length, MAX_LISTED_SEQUENCES);
    }
    bins = undefined;
  }
  return { listed, coveredCount };
}
