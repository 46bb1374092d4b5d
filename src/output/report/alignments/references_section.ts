/**
 * The report's table of reference sequences, with a depth plot for each. `columns` and `edits` are
 * the total length and edit distance of a sequence's alignments. `files` holds the data of the
 * embedded genome browser, if the page has one. A table `Cell` is its content and an optional
 * number to sort by. `markup` builds HTML, escaping its values and omitting `false` and
 * `undefined`.
 */

import { counted } from "../../../model/util/counted.ts";
import { browserLink, deepestWindow } from "../browser/browser_scripts.ts";
import type { BrowserFiles, ReportSequences } from "../browser/browser_data.ts";
import { formatCount, formatPercent, type Html, markup } from "../page/html.ts";
import type { PlottedSequence } from "./top_sequences.ts";
import { depthChart, PAGE_WIDTH } from "../plots/depth_chart.ts";
import { geneTrack } from "../plots/gene_track.ts";
import { type Cell, countCell, sortableTable } from "../page/table.ts";

/** Further plots are hidden until their name is clicked in the table. */
const PLOTS_SHOWN = 3;
const MAX_DESCRIPTION_LENGTH = 300;

/** The table of the `listed` sequences, out of `coveredCount` with alignments, and their plots. */
export function referencesSection(
  listed: readonly PlottedSequence[],
  coveredCount: number,
  sequences: ReportSequences,
  files: BrowserFiles | undefined,
  countsSecondaries: boolean,
): Html {
  const rows: Cell[][] = [];
  const plots = listed.map((sequence, rank) => {
    const { reference, alignments, coveredBases, alignedBases, columns, edits, bins } = sequence;
    const [name, length] = [sequences.names[reference], sequences.lengths[reference]];
    const description = sequences.descriptions?.at(reference).slice(0, MAX_DESCRIPTION_LENGTH) ??
      "";
    const covered = formatPercent(coveredBases, length);
    const depth = Number((alignedBases / length).toPrecision(3)).toLocaleString("en-US", {
      maximumSignificantDigits: 3,
    });
    const browse = files && browserLink(deepestWindow(files, sequence, length), "browse");
    rows.push([
      [markup`<a href="#plot-${rank}">${name}</a> ${browse && markup`<small>${browse}</small>`}`],
      [description],
      countCell(length),
      countCell(alignments),
      [covered, coveredBases / length],
      [depth, alignedBases / length],
      [formatPercent(columns - edits, columns), 1 - edits / columns],
    ]);
    const caption =
      `${formatCount(length)} bp, ${counted(alignments, "alignment", formatCount)}, ` +
      `${covered} covered, mean depth ${depth}`;
    const features = sequences.features.get(reference) ?? [];
    const genes = geneTrack(features, bins.depths.length * bins.binWidth, PAGE_WIDTH);
    return markup`<figure id="plot-${rank}" class="${rank >= PLOTS_SHOWN && "on-demand"}">
<figcaption><b>${name}</b> ${caption} ${browse}</figcaption>${depthChart(bins)}${genes}</figure>`;
  });
  const headings = [
    "Reference",
    "Description",
    "Length",
    "Alignments",
    "Covered",
    "Mean depth",
    "Identity",
  ];
  const truncation = coveredCount > listed.length &&
    `Of ${formatCount(coveredCount)} sequences with alignments, the ${listed.length} with the ` +
      "most are listed; --stats has all of them. ";
  return markup`<h2>Reference sequences</h2>
${sortableTable("references", headings, rows, "Alignments")}
<p class="note">${truncation}Mean depth is over the whole sequence. Alignments include ${
    countsSecondaries ? "secondary and supplementary" : "supplementary"
  } ones. Click a name to see its coverage.</p>
<h2>Coverage</h2>
${plots}`;
}
