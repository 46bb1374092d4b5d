import type { Hit } from "../../model/hit.ts";
import { type Hsp, isSignificant } from "../../model/hsp.ts";
import { sortFew } from "../../model/sort_few.ts";

/** Whether a dropped HSP is significant, and mostly on bases that the kept hits leave unaligned. */
export function isLost(hsp: Hsp, kept: readonly Hit[]): boolean {
  if (!isSignificant(hsp)) return false;
  let covered = 0;
  let reached = hsp.queryStart - 1;
  for (const hit of sortFew(kept.slice(), (a, b) => a.queryStart - b.queryStart)) {
    const end = Math.min(hit.queryEnd, hsp.queryEnd);
    covered += Math.max(0, end - Math.max(reached, hit.queryStart - 1));
    if (hit.queryStart <= end) reached = Math.max(reached, end);
  }
  return 2 * covered < hsp.queryEnd - hsp.queryStart + 1;
}
