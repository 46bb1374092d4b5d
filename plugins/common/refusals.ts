import { InputError, quote } from "../../src/model/errors.ts";
import { MAX_HSPS_PER_QUERY } from "../../src/model/limits.ts";

/** Throws if a query has more HSPs than can be held in memory. */
export function checkHspCount(count: number, queryName: string): void {
  if (count <= MAX_HSPS_PER_QUERY) return;
  throw new InputError(
    `query ${quote(queryName)} is past the limit of ${MAX_HSPS_PER_QUERY} HSPs; ` +
      "raise -W, or search with -max_hsps",
  );
}

/** The error for truncated or damaged results. It names the last query that was read completely. */
export function brokenInput(problem: string, lastQuery: string | undefined): InputError {
  const good = lastQuery === undefined
    ? "No query is complete"
    : `The last complete query is ${quote(lastQuery)}`;
  return new InputError(`${problem}. ${good}; copy the file again, or repeat the search`);
}
