import { emptyList } from "../../../model/few.ts";
import type { Hit } from "../../../model/hit.ts";
import type { OnFound, SearchContext } from "../../search_context.ts";
import type { SearchedRead } from "../../searched_read.ts";
import { bestSeeds, lostRival, segmentsOf } from "../seeds.ts";

/** A random k-mer hardly ever extends to this score. A read with no better seed is left to BLAST. */
const MIN_BEST_SCORE = 20;

/** Finds the seeds of reads in the index of exact k-mers. */
export function searchKmerIndex(
  reads: Iterable<SearchedRead>,
  { kmerFinder, steps }: SearchContext,
  onFound: OnFound,
): void {
  for (const read of reads) {
    const bases = read.bases();
    const hits: Hit[] = emptyList();
    let isTruncated = false;
    let errorsOfUnseen: number | undefined;
    const segments = segmentsOf({ queryStart: 1, queryEnd: bases.length });
    for (const segment of segments) {
      const found = kmerFinder!.find(bases, segment.queryStart - 1, segment.queryEnd);
      const seeds = bestSeeds(found, segment, bases.length);
      if (seeds.length === 0 || seeds[0].score < MIN_BEST_SCORE) continue;
      for (const seed of seeds) hits.push(steps.realigner!.traceSeed(bases, seed));
      isTruncated ||= lostRival(seeds, found);
      if (segments.length === 1) errorsOfUnseen = kmerFinder!.errorsOfUnseen;
    }
    if (hits.length > 0) onFound(read, { bases, hits, isTruncated, errorsOfUnseen });
  }
}
