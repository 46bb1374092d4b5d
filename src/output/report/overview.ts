import type { Summary } from "../../model/summary.ts";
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
  const notes: [count: number, what: string][] = [
    [reads - mapped, "reads were left unmapped"],
    [rescued, "reads were found only by aligning them beside their mates"],
    [dropped.shortHsps, "BLAST alignments were too short to keep"],
    [dropped.distantPairs, "pairs were dropped because their mates lie too far apart"],
    [dropped.surplusSecondaries, "secondary candidates were past the limit"],
    [dropped.filteredLines, "lines were filtered out, and are in none of the plots"],
  ];
  const sentences = notes.filter(([count]) => count > 0)
    .map(([count, what]) => `${formatCount(count)} ${what}. `);
  if (insertSize) {
    sentences.push(`The insert size was taken as ${insertSize.mean} ± ${insertSize.sd} bp.`);
  }
  return markup`<div class="tiles">${
    tiles.map(([value, label]) => markup`<div><b>${formatCount(value)}</b>${label}</div>`)
  }</div>
<p>${sentences}</p>
${warnings.map((warning) => markup`<p class="warning"><b>Warning:</b> ${warning}.</p>`)}`;
}
