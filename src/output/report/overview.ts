import { countedPhrases } from "../../model/counted.ts";
import { placedByTier, type Summary } from "../../model/summary.ts";
import type { Statistics } from "../statistics.ts";
import { formatCount, formatShare, type Html, markup } from "./html.ts";

/** The counts and warnings of a run, in plain words. */
export function overview(summary: Summary, { flagstat }: Statistics): Html {
  const { reads, pairs, mapped, rescued, insertSize, dropped, warnings } = summary;
  const proper = flagstat["properly paired"];
  const tiles: [value: number, label: string][] = [
    [reads, pairs > 0 ? `reads, in ${formatCount(pairs)} pairs` : "reads"],
    [mapped, `mapped (${formatShare(mapped, reads)})`],
    pairs > 0
      ? [proper, `in proper pairs (${formatShare(proper, reads)})`]
      : [flagstat.supplementary, "further parts of split reads"],
    [flagstat.secondary, "secondary alignments"],
  ];
  const sentences = countedPhrases([
    [reads - mapped, "read", "left unmapped. "],
    [rescued, "read", "placed by mate rescue. "],
    [dropped.shortHsps, "BLAST alignment", "too short to keep. "],
    [dropped.distantPairs, "pair", "dropped for mates that lie too far apart. "],
    [dropped.surplusSecondaries, "secondary candidate", "past the limit. "],
    [dropped.filteredLines, "line", "filtered out, and in none of the plots. "],
  ], formatCount);
  if (summary.tiers) {
    sentences.unshift(`Reads placed by each tier: ${placedByTier(summary.tiers, formatCount)}. `);
  }
  if (insertSize) {
    sentences.push(`The insert size was taken as ${insertSize.mean} ± ${insertSize.sd} bp.`);
  }
  return markup`<div class="tiles">${
    tiles.map(([value, label]) => markup`<div><b>${formatCount(value)}</b>${label}</div>`)
  }</div>
<p>${sentences}</p>
${warnings.map((warning) => markup`<p class="warning"><b>Warning:</b> ${warning}.</p>`)}`;
}
