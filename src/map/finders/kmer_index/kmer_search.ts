/**
 * The first search of `map`, which needs no BLAST. A segment is a short read or a piece of a long
 * one, and a hit is a seed that has been given a CIGAR. A read is truncated if seeds of a competing
 * locus were dropped. `minErrorsOfMissed` is the fewest errors that a locus can have if it was
 * missed because frequent k-mers were skipped. Both lower MAPQ.
 */

import { emptyList } from "../../../model/util/few.ts";
import type { Hit } from "../../../model/sam/hit.ts";
import type { OnFound, SearchContext } from "../../search_context.ts";
import type { SearchedRead } from "../../searched_read.ts";
import { bestSeeds, lostRival, segmentsOf } from "../seeds.ts";
import { MIN_BEST_SCORE } from "./kmer_finder.ts";

/**
 * The fast search of `map`. Finds each read's seeds (ungapped matches) in the k-mer index, segment
 * by segment, and passes the best to `onFound` as hits. Reads without hits are skipped. A segment
 * gives no hits if its best seed scores under `MIN_BEST_SCORE`, as a chance match would.
 * `minErrorsOfMissed` is reported only for a read of one segment.
 */
export function searchKmerIndex(
  reads: Iterable<SearchedRead>,
  { kmerFinder, steps }: SearchContext,
  onFound: OnFound,
): void {
  for (const read of reads) {
    const bases = read.bases();
    const hits: Hit[] = emptyList();
    let isTruncated = false;
    let minErrorsOfMissed: number | undefined;
    const segments = segmentsOf({ queryStart: 1, queryEnd: bases.length });
    for (const segment of segments) {
      const found = kmerFinder!.find(bases, segment.queryStart - 1, segment.queryEnd);
      const seeds = bestSeeds(found, segment, bases.length);
      if (seeds.length === 0 || seeds[0].score < MIN_BEST_SCORE) continue;
      for (const seed of seeds) hits.push(steps.realigner!.traceSeed(bases, seed));
      isTruncated ||= lostRival(seeds, found);
      if (segments.length === 1) minErrorsOfMissed = kmerFinder!.minErrorsOfMissed;
    }
    if (hits.length > 0) onFound(read, { bases, hits, isTruncated, minErrorsOfMissed });
  }
}
