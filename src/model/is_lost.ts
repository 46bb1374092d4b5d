import type { QueryRange } from "./hit.ts";
import { sortFew } from "./few.ts";

/** Whether a dropped HSP lies mostly on bases that the kept ones leave unaligned. */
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
