import { counted } from "../../model/counted.ts";
import { browserLink } from "./browser.ts";
import type { BrowserFiles } from "./browser_data.ts";
import type { Difference } from "./differences.ts";
import { formatCount, formatShare, type Html, markup } from "./html.ts";
import { type Cell, sortableTable } from "./table.ts";

const MAX_LISTED = 200;
/** So few bases on each side that the browser shows their letters. */
const FLANK = 40;

/** The places where most reads differ from the reference, each a link into the browser. */
export function differencesSection(
  files: BrowserFiles,
  names: readonly string[],
): Html | undefined {
  if (files.differences === undefined) return;
  let listed: Difference[] = [];
  let count = 0;
  const keepBest = (): Difference[] =>
    listed.sort((a, b) => b.reads - a.reads).slice(0, MAX_LISTED);
  for (const difference of files.differences) {
    count++;
    if (listed.push(difference) > 2 * MAX_LISTED) listed = keepBest();
  }
  const rows = keepBest().map(({ reference, position, change, reads, depth }): Cell[] => {
    const window = `${Math.max(1, position - FLANK)}-${position + FLANK}`;
    return [
      [names[reference]],
      [browserLink(`${files.nameOf(reference)}:${window}`, formatCount(position)), position],
      [change],
      [formatCount(reads), reads],
      [formatCount(depth), depth],
      [formatShare(reads, depth), reads / depth],
    ];
  });
  const headings = ["Reference", "Position", "Change", "Reads", "Depth", "Share"];
  const extent = count > rows.length
    ? `, of which the ${rows.length} with the most reads are listed`
    : "";
  return markup`<h2>Where most reads differ</h2>
${rows.length > 0 && sortableTable("differences", headings, rows, "Reads")}
<p class="note">Most reads differ alike from the reference at ${
    counted(count, "place", formatCount)
  }${extent}.
This is no variant caller: it counts reads, and weighs neither qualities nor MAPQ.</p>`;
}
