import type { QueryHits } from "../../model/hsp.ts";

/**
 * Under `-query_loc`, BLAST gives the length of the range as the query's, but counts positions on
 * the whole query. An HSP that ends past that length shows this, and from then on lengths are dropped.
 */
export async function* undoRanges(
  results: AsyncIterable<readonly QueryHits[]>,
  warn: (message: string) => void,
): AsyncGenerator<readonly QueryHits[]> {
  let rangeLength = -1;
  for await (const queries of results) {
    const proof = rangeLength < 0 ? queries.find(isOfRange) : undefined;
    if (proof) {
      rangeLength = proof.length!;
      warn("the search was made with -query_loc, so the results lack the lengths of the queries");
    }
    yield rangeLength < 0 ? queries : queries.map((query) => {
      return query.length! <= rangeLength ? { ...query, length: undefined } : query;
    });
  }
}

function isOfRange({ length = Infinity, hsps }: QueryHits): boolean {
  let [start, end] = [Infinity, 0];
  for (const hsp of hsps) {
    start = Math.min(start, hsp.queryStart);
    end = Math.max(end, hsp.queryEnd);
  }
  return end > length && end - start < length;
}
