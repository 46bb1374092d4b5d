import type { Hsp, QueryHits } from "../model/hsp.ts";
import { lookAhead } from "./look_ahead.ts";

type Results = AsyncIterable<readonly QueryHits[]>;

/** Queries without hits to hold while waiting. */
const MAX_QUERIES_AHEAD = 100_000;

/** The first HSP, which tells what kind of search this was, and the results as they were. */
export async function firstHsp(results: Results): Promise<[Hsp | undefined, Results]> {
  let first: Hsp | undefined;
  let seen = 0;
  results = await lookAhead(results, (queries) => {
    first = queries.find(({ hsps }) => hsps.length > 0)?.hsps[0];
    return first !== undefined || (seen += queries.length) > MAX_QUERIES_AHEAD;
  });
  return [first, results];
}
