import { counted } from "../../model/counted.ts";
import { browserLink, deepestWindow } from "./browser.ts";
import type { BrowserFiles, ReportSequences } from "./browser_data.ts";
import { formatCount, formatShare, type Html, markup } from "./html.ts";
import { MAX_LISTED_SEQUENCES, type PlottedSequence } from "./most_hit.ts";
import { depthChart } from "./plots.ts";
import { type Cell, sortableTable } from "./table.ts";

/** The plots of the others appear when their rows are chosen. */
const PLOTS_SHOWN = 3;
const MAX_DESCRIPTION = 300;

/** The table of the sequences that were hit, and a plot of each. */
export function referencesSection(
  listed: readonly PlottedSequence[],
  sequencesHit: number,
  sequences: ReportSequences,
  files: BrowserFiles | undefined,
  { plural, countsAllHits }: { plural: string; countsAllHits: boolean },
): Html {
  const rows: Cell[][] = [];
  const plots = listed.map((sequence, rank) => {
    const { reference, alignments, coveredBases, alignedBases, columns, edits } = sequence;
    const [name, length] = [sequences.names[reference], sequences.lengths[reference]];
    const description = sequences.descriptions?.at(reference).slice(0, MAX_DESCRIPTION) ?? "";
    const covered = formatShare(coveredBases, length);
    const depth = Number((alignedBases / length).toPrecision(3)).toLocaleString("en-US", {
      maximumSignificantDigits: 3,
    });
    const browse = files && browserLink(deepestWindow(files, sequence, length), "browse");
    rows.push([
      [markup`<a href="#plot-${rank}">${name}</a> ${browse && markup`<small>${browse}</small>`}`],
      [description],
      [formatCount(length), length],
      [formatCount(alignments), alignments],
      [covered, coveredBases / length],
      [depth, alignedBases / length],
      [formatShare(columns - edits, columns), 1 - edits / columns],
    ]);
    const facts = `${formatCount(length)} bp, ${counted(alignments, "alignment", formatCount)}, ` +
      `${covered} covered, mean depth ${depth}`;
    return markup`<figure id="plot-${rank}" class="${rank >= PLOTS_SHOWN && "on-demand"}">
<figcaption><b>${name}</b> ${facts} ${browse}</figcaption>${
      depthChart(sequence, length, sequences.features.get(reference) ?? [])
    }</figure>`;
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
  const extent = sequencesHit > listed.length
    ? `These are the ${listed.length} most-hit of ${
      formatCount(sequencesHit)
    } sequences; --stats has all.`
    : `All that were hit are listed; the limit is ${MAX_LISTED_SEQUENCES}.`;
  return markup`<h2>References that were hit</h2>
${sortableTable("references", headings, rows, "Alignments")}
<p class="note">${extent} Mean depth is over the whole length. There may be more alignments than
${plural} mapped, since ${
    countsAllHits ? "every hit counts" : "each part of a split one counts"
  }. A heading sorts, and a name leads to its plot.</p>
<h2>Coverage</h2>
${plots}`;
}
