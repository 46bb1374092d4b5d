/**
 * An HSP is one local alignment as the search reported it. Those below the minimum length are
 * dropped. A `QueryRange` is the 1-based, inclusive range of the read that an alignment covers.
 */

import type { QueryRange } from "../sam/hit.ts";
import { sortFew } from "./few.ts";

/**
 * Whether dropping an HSP loses information: less than half of its read bases are covered by the
 * `kept` HSPs. Such losses are counted for a warning about the minimum length.
 */
export function isLost({ queryStart, queryEnd }: QueryRange, kept: readonly QueryRange[]): boolean {
  let covered = 0;
  let reached = queryStart - 1;
  for (const other of sortFew(kept.slice(), (a, b) => a.queryStart - b.queryStart)) {
    const end = Math.min(other.queryEnd, queryEnd);
    covered += Math.max(0, end - Math.max(reached, other.queryStart - 1));
    if (other.queryStart <= end) reached = Math.max(reached, end);
  }
  return 2 * covered < queryEnd - queryStart + 1;
}
