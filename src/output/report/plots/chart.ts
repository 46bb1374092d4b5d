/**
 * The charts of the HTML report, as SVG that needs no script. Sizes are in pixels. In a path, `M`
 * moves to a point, and `H` and `V` draw horizontal and vertical lines. `markup` builds HTML,
 * escaping its values and omitting `false` and `undefined`.
 */

import { formatCount, type Html, markup } from "../page/html.ts";

/** A series of values. Value i spans the x axis from `start + i * step` to the next. */
export interface Chart {
  readonly values: ArrayLike<number>;
  readonly start: number;
  readonly step: number;
  readonly xLabel: string;
  readonly yLabel: string;
  readonly width: number;
  readonly height: number;
  /** Separate bars, or one filled outline. */
  readonly style: "bars" | "area";
  /** By default, an area is drawn on a log scale if its peak is far above its median. */
  readonly isLog?: boolean;
  readonly bands?: readonly Band[];
}

/** A shaded range of the x axis. `title` is its tooltip. */
export interface Band {
  readonly from: number;
  readonly to: number;
  readonly colour: string;
  readonly title: string;
}

export const MARGIN = { left: 62, right: 22, top: 10, bottom: 40 };
/** A peak this many times the median would flatten the rest of a linear plot. */
const LOG_SCALE_RATIO = 50;
/** In pixels. Even a band of a single base must be visible. */
const MIN_BAND_WIDTH = 2;

interface Axis {
  readonly ticks: readonly number[];
  /** The position of a value, from 0 at the start of the axis to 1 at its end. */
  fraction(value: number): number;
}

/**
 * Draws a chart with its axes as inline SVG. The x axis has up to about 10 ticks, at least 45
 * pixels apart. Each bar leaves 8% of its width empty on either side.
 */
export function drawChart(chart: Chart): Html {
  const { start, step, width, height } = chart;
  const values = Array.from(chart.values);
  const [left, right] = [MARGIN.left, width - MARGIN.right];
  const [top, bottom] = [MARGIN.top, height - MARGIN.bottom];
  const isLog = chart.isLog ?? (chart.style === "area" && needsLogScale(values));
  const xAxis = linearAxis(start, start + values.length * step, Math.min(10, (right - left) / 45));
  const yAxis = isLog ? logAxis(Math.max(...values)) : countAxis(Math.max(...values));
  const x = (value: number): number => round(left + xAxis.fraction(value) * (right - left));
  const y = (value: number): number => round(bottom - yAxis.fraction(value) * (bottom - top));

  const inset = chart.style === "bars" ? 0.08 * step : 0;
  const outline = values.map((value, index) => {
    const [from, to] = [x(start + index * step + inset), x(start + (index + 1) * step - inset)];
    if (inset > 0) return `H${from}V${y(value)}H${to}V${bottom}`;
    return y(value) === y(values[index + 1]) ? "" : `V${y(value)}H${to}`;
  });
  const bands = chart.bands?.map(({ from, to, colour, title }) => {
    const box = markup`x="${x(from)}" width="${Math.max(MIN_BAND_WIDTH, round(x(to) - x(from)))}"`;
    return markup`<g class="band" fill="${colour}"><title>${title}</title>
<rect ${box} y="${top}" height="${bottom - top}" opacity="0.3"/><rect ${box} y="2" height="${
      top - 2
    }"/></g>`;
  });
  const yLabel = isLog ? `${chart.yLabel} (log scale)` : chart.yLabel;
  return markup`<svg viewBox="0 0 ${width} ${height}" role="img" aria-label="${yLabel} by ${chart.xLabel}">
${
    yAxis.ticks.map((tick) =>
      markup`<path class="grid" d="M${left} ${y(tick)}H${right}"/>
<text x="${left - 6}" y="${y(tick) + 4}" text-anchor="end">${formatCount(tick)}</text>`
    )
  }
<path class="data" d="M${left} ${bottom}${outline}V${bottom}Z"/>${bands}
<path class="axis" d="M${left} ${bottom}H${right}${
    xAxis.ticks.map((tick) => `M${x(tick)} ${bottom}v4`)
  }"/>
${
    xAxis.ticks.map((tick) =>
      markup`<text x="${x(tick)}" y="${bottom + 17}" text-anchor="middle">${
        formatCount(tick)
      }</text>`
    )
  }
<text class="label" x="${(left + right) / 2}" y="${
    height - 5
  }" text-anchor="middle">${chart.xLabel}</text>
<text class="label" transform="translate(11 ${
    (top + bottom) / 2
  }) rotate(-90)" text-anchor="middle">${yLabel}</text>
</svg>`;
}

/**
 * Rounds `size` up to 1, 2 or 5 times a power of ten. Ticks and histogram bars then fall on round
 * numbers.
 */
export function roundStep(size: number): number {
  const power = 10 ** Math.floor(Math.log10(size));
  return power * [1, 2, 5, 10].find((factor) => power * factor >= size)!;
}

/** Rounds a coordinate to a tenth of a pixel, to keep the SVG small. */
function round(pixels: number): number {
  return Math.round(10 * pixels) / 10;
}

/**
 * Whether the peak is so far above the median of the non-zero values that it would flatten them.
 */
function needsLogScale(values: readonly number[]): boolean {
  const positive = values.filter((value) => value > 0).sort((a, b) => a - b);
  return positive[positive.length - 1] >
    LOG_SCALE_RATIO * Math.max(1, positive[positive.length >> 1]);
}

/**
 * An axis from `low` to `high`, with up to about `tickCount` ticks at round values that are at
 * least `minStep` apart.
 */
function linearAxis(low: number, high: number, tickCount: number, minStep = 1): Axis {
  const step = roundStep(Math.max(minStep, (high - low) / tickCount));
  const ticks: number[] = [];
  for (let i = Math.ceil(low / step); i * step <= high; i++) ticks.push(Math.abs(i * step));
  return { ticks, fraction: (value) => (value - low) / (high - low) };
}

/**
 * The linear y axis: from 0 to the first tick at or above `peak`, in about four steps. The steps
 * are whole numbers unless the peak is below 1, as a mean depth may be.
 */
function countAxis(peak: number): Axis {
  const step = roundStep(Math.max(peak / 4, peak < 1 ? 0.001 : 1));
  return linearAxis(0, Math.max(1, Math.ceil(peak / step)) * step, Infinity, step);
}

/** An axis of log(1 + value), so that it can show 0. */
function logAxis(peak: number): Axis {
  const decades = Math.ceil(Math.log10(peak));
  return {
    ticks: [0, ...Array.from({ length: decades }, (_, decade) => 10 ** (decade + 1))],
    fraction: (value) => Math.log1p(value) / Math.log1p(10 ** decades),
  };
}
