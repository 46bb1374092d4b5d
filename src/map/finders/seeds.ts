/** What the finders of seeds share: reads are searched in segments, and each keeps its best seeds. */

import { MAX_RIVALS } from "../../engine/alignment/whole/chaining/chain_selection.ts";
import { type QueryRange, querySpan, type Seed } from "../../model/hit.ts";
import { filterFew, sortFew } from "../../model/few.ts";
import { MAX_SEGMENT } from "../../model/read_lengths.ts";

export interface ScoredSeed extends Seed {
  /** About the number of matches, less the cost of the mismatches. */
  readonly score: number;
}

/** Longer than any k-mer, so that none is lost at a cut. */
const SEGMENT_OVERLAP = 32;
/** A long read tells its locus by many segments, and each of its rivals costs as many times more. */
const MAX_DEPTH_OF_LONG_READ = 16;
/** One gap can halve a seed, but a locus whose seed is this far behind needs several to compete. */
const WEAK_SHARE = 0.4;
/** Enough for the usual secondary lines. */
const MAX_DEPTH_OF_WEAK = 8;
const BIN_BASES = 8;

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

/** Sorts the seeds of a segment, the best first, and drops each whose middle too many better ones cover. */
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
    const isWeak = score < WEAK_SHARE * seeds[0].score;
    if (depths[binOf((queryStart + queryEnd) / 2)] >= (isWeak ? MAX_DEPTH_OF_WEAK : maxDepth)) {
      return false;
    }
    for (let bin = binOf(queryStart), last = binOf(queryEnd); bin <= last; bin++) depths[bin]++;
    return true;
  });
}

/** Whether `bestSeeds` has dropped one that was not weak. */
export function lostRival(kept: readonly ScoredSeed[], all: readonly ScoredSeed[]): boolean {
  if (kept.length === all.length) return false;
  return all.find((seed, i) => seed !== kept[i])!.score >= WEAK_SHARE * all[0].score;
}
