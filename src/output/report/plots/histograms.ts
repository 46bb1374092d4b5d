/**
 * The report's histograms of the primary alignments. A `Histogram` is a list of [value, count]
 * pairs in increasing order of value.
 */

import type { Histogram, Statistics } from "../../statistics.ts";
import { drawChart, roundStep } from "./chart.ts";
import { formatCount, type Html, markup } from "../page/html.ts";

const MAX_BARS = 60;
/**
 * The insert size axis ends at `HEADROOM` times this quantile, so that outliers do not compress it.
 */
const SHOWN_QUANTILE = 0.99;
const HEADROOM = 1.25;

/**
 * The histograms of insert size, identity and MAPQ. `plural` labels the counts, as in "Reads". The
 * identity axis starts at 90%, or lower if the data need it. The MAPQ axis ends at 60, the highest
 * that is written.
 */
export function histogramPlots(statistics: Statistics, plural: string): Html[] {
  const { templateLength, identity, mapq } = statistics.histograms();
  const lowestIdentity = Math.min(90, 10 * Math.floor((identity[0]?.[0] ?? 100) / 10));
  return [
    histogramPlot(
      "Insert size",
      "bp",
      "Pairs",
      templateLength,
      0,
      HEADROOM * quantile(templateLength, SHOWN_QUANTILE),
    ),
    histogramPlot("Identity", "%", plural, identity, lowestIdentity, 100),
    histogramPlot("Mapping quality", "", plural, mapq, 0, 60),
  ].filter((plot) => plot !== undefined);
}

/**
 * Plots the values from `low` to `high`. Higher ones are counted in the caption. The axis starts
 * half a unit below `low`, so that a bar of width 1 is centred on its value. An empty histogram has
 * no plot.
 */
function histogramPlot(
  title: string,
  unit: string,
  yLabel: string,
  histogram: Histogram,
  low: number,
  high: number,
): Html | undefined {
  if (histogram.length === 0) return;
  const step = roundStep(Math.max(1, (high - low) / MAX_BARS));
  const values = new Float64Array(Math.floor((high - low) / step) + 1);
  let beyond = 0;
  for (const [value, count] of histogram) {
    const bar = Math.floor((value - low) / step);
    if (bar < values.length) values[bar] += count;
    else beyond += count;
  }
  const xLabel = unit ? `${title} (${unit})` : title;
  const start = low - 0.5;
  const chart = drawChart({
    values,
    start,
    step,
    xLabel,
    yLabel,
    width: 320,
    height: 220,
    style: "bars",
  });
  const caption = `median ${formatCount(quantile(histogram, 0.5))}` +
    (beyond > 0 ? `, ${formatCount(beyond)} beyond the axis` : "");
  return markup`<figure><figcaption><b>${title}</b> ${caption}</figcaption>${chart}</figure>`;
}

/**
 * The smallest value at or below which `fraction` of the counts lie, or 0 for an empty histogram.
 */
function quantile(histogram: Histogram, fraction: number): number {
  const total = histogram.reduce((sum, [, count]) => sum + count, 0);
  let seen = 0;
  return histogram.find(([, count]) => (seen += count) >= fraction * total)?.[0] ?? 0;
}
