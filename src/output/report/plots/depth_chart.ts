/**
 * The report's plots of depth along a sequence. Depth is averaged in bins, so that a plot has the
 * same size for any sequence length. A band is a shaded range, such as a stretch of N.
 */

import { type Chart, drawChart } from "./chart.ts";
import type { Html } from "../page/html.ts";

export const PAGE_WIDTH = 960;
/** About one bin for each pixel of a plot. */
const MAX_BINS = 900;

/** The mean depth of a sequence in bins of equal width, except that the last may be shorter. */
export class DepthBins {
  readonly binWidth: number;
  readonly depths: Float64Array;
  readonly #length: number;

  constructor(length: number) {
    this.#length = length;
    this.binWidth = Math.ceil(length / MAX_BINS);
    this.depths = new Float64Array(Math.ceil(length / this.binWidth));
  }

  /** Adds `depth` to the positions from `start` (0-based) up to `end`. */
  add(start: number, end: number, depth = 1): void {
    const { binWidth, depths } = this;
    for (let bin = Math.floor(start / binWidth); bin * binWidth < end; bin++) {
      const [binStart, binEnd] = [bin * binWidth, Math.min((bin + 1) * binWidth, this.#length)];
      const overlap = Math.min(end, binEnd) - Math.max(start, binStart);
      depths[bin] += depth * overlap / (binEnd - binStart);
    }
  }
}

/**
 * Plots depth along a sequence. The bands are given in bases. The x axis is in kb from 100 kb and
 * in Mb from 10 Mb, which keeps its labels short.
 */
export function depthChart(
  { binWidth, depths }: DepthBins,
  { bands = [], isLog, width = PAGE_WIDTH }: Partial<Pick<Chart, "bands" | "isLog" | "width">> = {},
): Html {
  const length = binWidth * depths.length;
  const [unit, size] = length >= 1e7 ? ["Mb", 1e6] : length >= 1e5 ? ["kb", 1e3] : ["bp", 1];
  return drawChart({
    values: depths,
    start: 0,
    step: binWidth / size,
    xLabel: `Position (${unit})`,
    yLabel: "Depth",
    width,
    height: width < PAGE_WIDTH ? 150 : 190,
    style: "area",
    isLog,
    bands: bands.map((band) => ({ ...band, from: band.from / size, to: band.to / size })),
  });
}
