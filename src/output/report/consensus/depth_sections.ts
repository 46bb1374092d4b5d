/**
 * The depth along each genome with its stretches of N, and the depth of each amplicon.
 *
 * These are sections of the HTML report of `consensus`. A `Genome` is one consensus sequence of the
 * sample, with its quality metrics. A band is a shaded range of a chart. `files` holds the data of
 * the embedded genome browser, if the page has one. A table `Cell` is its content and an optional
 * number to sort by. `markup` builds HTML, escaping its values and omitting `false` and
 * `undefined`.
 */

import { type Genome, UNKNOWN_REASONS, type UnknownReason } from "../../../model/genome.ts";
import type { BrowserFiles } from "../browser/browser_data.ts";
import { rangeLink } from "../browser/browser_scripts.ts";
import { formatCount, formatRange, type Html, markup } from "../page/html.ts";
import { cappedTable, type Cell, countCell } from "../page/table.ts";
import { type Band, type Chart, drawChart } from "../plots/chart.ts";
import { DepthBins, depthChart, PAGE_WIDTH } from "../plots/depth_chart.ts";

/** The colour and the explanation of each reason for an N. */
const REASONS: Record<UnknownReason, readonly [colour: string, meaning: string]> = {
  "low depth": ["#d55e00", "fewer fragments than --min-depth"],
  "low quality": ["#e6b800", "the reads are too poor to rule out errors"],
  "primer only": ["#009e73", "only primers cover it"],
  "tie": ["#cc79a7", "two alleles have equal support"],
  "strands disagree": ["#7b3fb5", "the major allele is nearly absent from one strand"],
  "homopolymer length": ["#8c613c", "two lengths explain the reads equally well"],
  "repeat": ["#7f7f7f", "the copies of a repeat may differ"],
  "unresolved": ["#000000", "the reads could not be assembled; the length is an estimate"],
};
const FAILED_COLOUR = REASONS["low depth"][0];
/** Above this peak, a linear axis would hide the low depths at which calls are at risk. */
const MAX_LINEAR_DEPTH = 100;

/** A depth plot for each genome, and a table that gives the reason for each stretch of N. */
export function depthSection(genomes: readonly Genome[], files: BrowserFiles | undefined): Html {
  const rows = genomes.flatMap(({ name, unknownReasons }, index) =>
    unknownReasons.map(({ start, end, reason }): Cell[] => [
      [name],
      [rangeLink(files, index, start, end), start],
      countCell(end - start + 1),
      [reason],
    ])
  );
  const legend = UNKNOWN_REASONS
    .filter((reason) => genomes.some((one) => one.unknownReasons.some((n) => n.reason === reason)))
    .map((reason) => {
      const [colour, meaning] = REASONS[reason];
      return markup`<span class="legend"><i style="background: ${colour}"></i><b>N, ${reason}:</b> ${meaning}</span> `;
    });
  const table = cappedTable("unknown", ["Sequence", "Position", "Length", "Reason"], rows);
  // The segments of a genome go side by side, all on the same kind of axis.
  const isGrid = genomes.length > 2;
  const width = isGrid ? PAGE_WIDTH / 2 : PAGE_WIDTH;
  const isLog = genomes.some(({ detail }) => needsLogScale(detail.depths));
  return markup`<h2>Depth</h2>
<div class="${isGrid && "grid-of-two"}">${
    genomes.map((genome) => depthFigure(genome, { isLog, width }))
  }</div>
<p class="note">${legend}</p>
<p class="note">Depth counts fragments, so overlapping mates count once, and primers do not count. Positions are
those of the consensus.${!table && " It has no N."}</p>
${table && markup`<h3>Stretches of N</h3>${table}`}`;
}

/** One genome's depth plot, with each stretch of N shaded in the colour of its reason. */
function depthFigure(
  { name, length, meanDepth, unknownReasons, detail }: Genome,
  options: Pick<Chart, "isLog" | "width">,
): Html {
  const bins = new DepthBins(length);
  detail.depths.forEach((depth, position) => bins.add(position, position + 1, depth));
  const bands = unknownReasons.map(({ start, end, reason }): Band => ({
    from: start - 1,
    to: end,
    colour: REASONS[reason][0],
    title: `N at ${formatRange(start, end)}: ${reason}`,
  }));
  const chart = depthChart(bins, { ...options, bands });
  const caption = `${formatCount(length)} bp, mean depth ${formatCount(meanDepth)}`;
  return markup`<figure class="depth"><figcaption><b>${name}</b> ${caption}</figcaption>${chart}</figure>`;
}

/**
 * The plots and the table of amplicon depths, which show where the PCR failed. Returns false if the
 * run had no primers, or none that form an amplicon.
 */
export function ampliconSection(
  genomes: readonly Genome[],
  files: BrowserFiles | undefined,
): Html | false {
  const rows = genomes
    .flatMap(({ name, amplicons }, index) =>
      amplicons.map((amplicon) => ({ name, index, amplicon }))
    )
    .sort((a, b) => a.amplicon.depth - b.amplicon.depth)
    .map(({ name, index, amplicon }): Cell[] => [
      [name],
      [amplicon.name],
      [rangeLink(files, index, amplicon.start, amplicon.end), amplicon.start],
      countCell(amplicon.depth),
      [amplicon.hasFailed ? markup`<strong>failed</strong>` : "passed"],
    ]);
  const headings = ["Sequence", "Amplicon", "Position", "Median depth", "Status"];
  const table = cappedTable("amplicons", headings, rows);
  return table && markup`<h2>Amplicons</h2>
${genomes.filter(({ amplicons }) => amplicons.length > 0).map(ampliconFigure)}
${table}
<p class="note">The weakest amplicons come first. The median is taken over the bases that no other amplicon
covers, and an amplicon has failed if it is below --min-depth.</p>`;
}

/** A bar chart of the depth of each amplicon of one genome, with the failed ones shaded. */
function ampliconFigure({ name, amplicons }: Genome): Html {
  const values = amplicons.map(({ depth }) => depth);
  // Bar i is centred on i + 1.
  const bands = amplicons.flatMap(({ name, hasFailed }, i): Band[] =>
    hasFailed
      ? [{ from: i + 0.5, to: i + 1.5, colour: FAILED_COLOUR, title: `${name}: failed` }]
      : []
  );
  const chart = drawChart({
    values,
    start: 0.5,
    step: 1,
    xLabel: "Amplicon, numbered along the genome",
    yLabel: "Depth",
    width: PAGE_WIDTH,
    height: 170,
    style: "bars",
    isLog: needsLogScale(values),
    bands,
  });
  const caption = `${formatCount(bands.length)} of ${formatCount(values.length)} failed` +
    (bands.length > 0 ? " (shaded)" : "");
  return markup`<figure class="amplicons"><figcaption><b>${name}</b> ${caption}</figcaption>${chart}</figure>`;
}

/** Whether any depth is too high for a linear axis. */
function needsLogScale(depths: Iterable<number>): boolean {
  return Iterator.from(depths).some((depth) => depth > MAX_LINEAR_DEPTH);
}
