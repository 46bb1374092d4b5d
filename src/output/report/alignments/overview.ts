/**
 * The opening section of the HTML report. Tiles are its large headline figures. An HSP is one local
 * alignment as the search reported it. A tier is one search stage of `map`; later tiers are more
 * sensitive, and get only the reads that are still in doubt. Mate rescue aligns a read by searching
 * near its mate. `markup` builds HTML, escaping its values and omitting `false` and `undefined`.
 */

import { countedPhrases } from "../../../model/util/counted.ts";
import type { Summary } from "../../../model/summary.ts";
import type { Statistics } from "../../statistics.ts";
import { formatCount, formatPercent, type Html, markup, tiles } from "../page/html.ts";

/** How the page describes each search tier of `map`. */
const SEARCHES: Record<string, string> = {
  fast: "by the k-mer index",
  sensitive: "by the sensitive BLAST search",
  short: "by the BLAST search for short reads",
  translated: "by the translated search",
};

/** The read counts of a run. `noun` is the word for one query, such as "read" or "protein". */
export function overview(
  summary: Summary,
  { flagstat }: Statistics,
  noun: string,
): Html {
  const plural = `${noun}s`;
  const { reads, pairs, mapped, rescued, insertSize, dropped } = summary;
  const proper = flagstat["properly paired"];
  const counts: [value: number, label: string][] = [
    [reads, pairs > 0 ? `${plural}, in ${formatCount(pairs)} pairs` : plural],
    [mapped, `mapped (${formatPercent(mapped, reads)})`],
    pairs > 0
      ? [proper, `in proper pairs (${formatPercent(proper, reads)})`]
      : [flagstat.supplementary, "supplementary alignments"],
    [flagstat.secondary, "secondary alignments"],
  ];
  const sentences = countedPhrases([
    [reads - mapped, noun, "unmapped. "],
    [rescued, "read", "mapped by mate rescue. "],
    [dropped.shortHsps, "HSP", "dropped as too short. "],
    [dropped.distantPairs, "pair", "dropped for exceeding the maximum template length. "],
    [dropped.surplusSecondaries, "secondary alignment", "dropped by --max-secondary. "],
    [dropped.filteredLines, "record", "filtered out, and not shown below. "],
  ], formatCount);
  const found = Object.entries(summary.tiers ?? {}).filter(([, count]) => count > 0)
    .map(([name, count]) => `${formatCount(count)} ${SEARCHES[name] ?? "by BLAST"}`);
  if (found.length > 0) sentences.unshift(`Mapped: ${found.join(", ")}. `);
  if (insertSize) {
    sentences.push(`Insert size for pairing: ${insertSize.mean} ± ${insertSize.sd} bp.`);
  }
  return markup`${tiles(counts.map(([value, label]) => [formatCount(value), label]))}
<p>${sentences}</p>`;
}
