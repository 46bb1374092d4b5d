import type { QueryHits } from "../../model/hsp.ts";

/**
 * Removes the wrong query lengths of a search with `-query_loc`. BLAST then reports the length of
 * the range as the query length, but counts positions on the whole query. An HSP that ends beyond
 * that length reveals this; from there on, lengths up to that of the range are treated as unknown.
 */
export async function* undoRanges(
  results: AsyncIterable<readonly QueryHits[]>,
  warn: (message: string) => void,
): AsyncGenerator<readonly QueryHits[]> {
  let rangeLength = -1;
  for await (const queries of results) {
    const proof = rangeLength < 0 ? queries.find(hasRangeLength) : undefined;
    if (proof) {
      rangeLength = proof.length!;
      warn("the search was made with -query_loc, so the results lack the lengths of the queries");
    }
    yield rangeLength < 0 ? queries : queries.map((query) => {
      return query.length! <= rangeLength ? { ...query, length: undefined } : query;
    });
  }
}

/**
 * Whether the HSPs end beyond the query's stated length, but would fit in a range of that length.
 */
function hasRangeLength({ length = Infinity, hsps }: QueryHits): boolean {
  let [start, end] = [Infinity, 0];
  for (const hsp of hsps) {
    start = Math.min(start, hsp.queryStart);
    end = Math.max(end, hsp.queryEnd);
  }
  return end > length && end - start < length;
}
