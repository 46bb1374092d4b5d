import type { Feature } from "../../model/reference.ts";
import type { Histogram, Statistics } from "../statistics.ts";
import { drawChart, roundStep } from "./chart.ts";
import { geneTrack } from "./gene_track.ts";
import { formatCount, type Html, markup } from "./html.ts";
import type { PlottedSequence } from "./most_hit.ts";

const PAGE_WIDTH = 960;
const MAX_BARS = 60;
/** Of template lengths, so that a few far pairs do not squeeze the rest. */
const SHOWN_SHARE = 0.99;
const HEADROOM = 1.25;

export function depthChart(
  { binWidth, depths }: PlottedSequence,
  length: number,
  features: readonly Feature[],
): Html {
  const unit = length >= 1e7
    ? { size: 1e6, name: "Mb" }
    : length >= 1e5
    ? { size: 1e3, name: "kb" }
    : { size: 1, name: "bp" };
  const chart = drawChart({
    values: depths,
    start: 0,
    step: binWidth / unit.size,
    xLabel: `Position (${unit.name})`,
    yLabel: "Depth",
    width: PAGE_WIDTH,
    height: 190,
    style: "area",
  });
  return markup`${chart}${geneTrack(features, depths.length * binWidth, PAGE_WIDTH)}`;
}

export function histogramPlots(statistics: Statistics, plural: string): Html[] {
  const { templateLength, identity, mapq } = statistics.histograms();
  const lowestIdentity = Math.min(90, 10 * Math.floor((identity[0]?.[0] ?? 100) / 10));
  return [
    histogramPlot(
      "Fragment length",
      "bp",
      "Pairs",
      templateLength,
      0,
      HEADROOM * quantile(templateLength, SHOWN_SHARE),
    ),
    histogramPlot("Identity", "%", plural, identity, lowestIdentity, 100),
    histogramPlot("Mapping quality", "", plural, mapq, 0, 60),
  ].filter((plot) => plot !== undefined);
}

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
  const facts = `median ${formatCount(quantile(histogram, 0.5))}` +
    (beyond > 0 ? `, ${formatCount(beyond)} off the scale` : "");
  return markup`<figure><figcaption><b>${title}</b> ${facts}</figcaption>${chart}</figure>`;
}

function quantile(histogram: Histogram, share: number): number {
  const total = histogram.reduce((sum, [, count]) => sum + count, 0);
  let seen = 0;
  return histogram.find(([, count]) => (seen += count) >= share * total)?.[0] ?? 0;
}
