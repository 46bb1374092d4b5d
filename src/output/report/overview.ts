import { countedPhrases } from "../../model/counted.ts";
import type { Summary } from "../../model/summary.ts";
import type { Statistics } from "../statistics.ts";
import { formatCount, formatShare, type Html, markup } from "./html.ts";

const SEARCHES: Record<string, string> = {
  fast: "by close matches",
  sensitive: "by BLAST's sensitive search",
  short: "by BLAST's search for short reads",
  translated: "by a search of their translations",
};

/** The counts and warnings of a run, in plain words. `noun` is what one query is called. */
export function overview(
  summary: Summary,
  { flagstat }: Statistics,
  noun: string,
  plural: string,
): Html {
  const { reads, pairs, mapped, rescued, insertSize, dropped, warnings } = summary;
  const proper = flagstat["properly paired"];
  const tiles: [value: number, label: string][] = [
    [reads, pairs > 0 ? `${plural}, in ${formatCount(pairs)} pairs` : plural],
    [mapped, `mapped (${formatShare(mapped, reads)})`],
    pairs > 0
      ? [proper, `in proper pairs (${formatShare(proper, reads)})`]
      : [flagstat.supplementary, `further parts of split ${plural}`],
    [flagstat.secondary, "other hits"],
  ];
  const sentences = countedPhrases([
    [reads - mapped, noun, "left unmapped. "],
    [rescued, "read", "found only beside a mate. "],
    [dropped.shortHsps, "BLAST alignment", "too short to keep. "],
    [dropped.distantPairs, "pair", "dropped for mates that lie too far apart. "],
    [dropped.surplusSecondaries, "weaker hit", "left out. "],
    [dropped.filteredLines, "line", "filtered out, and in none of the plots. "],
  ], formatCount);
  const found = Object.entries(summary.tiers ?? {}).filter(([, count]) => count > 0)
    .map(([name, count]) => `${formatCount(count)} ${SEARCHES[name] ?? "by BLAST"}`);
  if (found.length > 0) sentences.unshift(`Found: ${found.join(", ")}. `);
  if (insertSize) {
    sentences.push(`The insert size was taken as ${insertSize.mean} ± ${insertSize.sd} bp.`);
  }
  return markup`<div class="tiles">${
    tiles.map(([value, label]) => markup`<div><b>${formatCount(value)}</b>${label}</div>`)
  }</div>
<p>${sentences}</p>
${warnings.map((warning) => markup`<p class="warning"><b>Warning:</b> ${warning}.</p>`)}`;
}
