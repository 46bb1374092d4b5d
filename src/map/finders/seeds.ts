/**
 * Seed selection, shared by the k-mer index and BLAST. A seed is an ungapped match between a read
 * and the reference. Reads are searched in segments, and each segment keeps only its best seeds.
 * The depth of a read position is the number of retained seeds that cover it.
 */

import { MAX_RIVALS } from "../../engine/alignment/whole/chaining/chain_selection.ts";
import { type QueryRange, querySpan, type Seed } from "../../model/sam/hit.ts";
import { filterFew, sortFew } from "../../model/util/few.ts";
import { MAX_SEGMENT } from "../../model/sequence/read_lengths.ts";

export interface ScoredSeed extends Seed {
  /** Roughly the number of matches minus the mismatch penalties. */
  readonly score: number;
}

/** Longer than any k-mer, so that none is lost at a segment boundary. */
const SEGMENT_OVERLAP = 32;
/** Lower than for short reads: many segments identify the locus, and each candidate costs more. */
const MAX_DEPTH_OF_LONG_READ = 16;
/**
 * A seed is weak if it scores under this fraction of the best. One gap can halve a seed's score,
 * but a locus this far behind would need several gaps, and is unlikely to compete.
 */
const WEAK_FRACTION = 0.4;
/** Enough weak seeds for the usual number of secondary alignments. */
const MAX_DEPTH_OF_WEAK = 8;
/** Depth is counted in bins of this many bases. */
const BIN_BASES = 8;

/**
 * Splits a range of a read into overlapping segments of at most `MAX_SEGMENT` bases. Seeds are
 * selected per segment, so that a repeat in one part of a long read cannot displace those of the
 * rest.
 */
export function segmentsOf(range: QueryRange): QueryRange[] {
  if (querySpan(range) <= MAX_SEGMENT) return [range];
  const segments: QueryRange[] = [];
  let { queryStart } = range;
  for (; range.queryEnd - queryStart >= MAX_SEGMENT; queryStart += MAX_SEGMENT - SEGMENT_OVERLAP) {
    segments.push({ queryStart, queryEnd: queryStart + MAX_SEGMENT - 1 });
  }
  segments.push({ queryStart, queryEnd: range.queryEnd });
  return segments;
}

const depths = new Int32Array(MAX_SEGMENT / BIN_BASES);

/**
 * Sorts a segment's seeds in place, best first, and returns those worth aligning. A seed is dropped
 * if too many better ones cover its midpoint, which bounds the work in repeats. For a read of one
 * segment, the limit is just above `MAX_RIVALS`, the number of competing loci that the aligner
 * considers.
 */
export function bestSeeds(
  seeds: ScoredSeed[],
  segment: QueryRange,
  readLength: number,
): ScoredSeed[] {
  sortFew(seeds, (a, b) => b.score - a.score || a.reference - b.reference || a.start - b.start);
  if (seeds.length <= MAX_DEPTH_OF_WEAK) return seeds;
  const maxDepth = readLength > MAX_SEGMENT ? MAX_DEPTH_OF_LONG_READ : MAX_RIVALS + 2;
  const binOf = (position: number): number =>
    Math.floor((position - segment.queryStart) / BIN_BASES);
  depths.fill(0);
  return filterFew(seeds, ({ queryStart, queryEnd, score }) => {
    const isWeak = score < WEAK_FRACTION * seeds[0].score;
    if (depths[binOf((queryStart + queryEnd) / 2)] >= (isWeak ? MAX_DEPTH_OF_WEAK : maxDepth)) {
      return false;
    }
    for (let bin = binOf(queryStart), last = binOf(queryEnd); bin <= last; bin++) depths[bin]++;
    return true;
  });
}

/**
 * Whether `bestSeeds` dropped a seed that is not weak, so a competing locus may be missing. The
 * caller then marks the read's hits as incomplete, which lowers its MAPQ. `all` must be in the
 * order that `bestSeeds` left it in.
 */
export function lostRival(kept: readonly ScoredSeed[], all: readonly ScoredSeed[]): boolean {
  if (kept.length === all.length) return false;
  return all.find((seed, i) => seed !== kept[i])!.score >= WEAK_FRACTION * all[0].score;
}
