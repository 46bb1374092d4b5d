import { formatCount, type Html, markup } from "./html.ts";

/** Values over equal steps of the x axis. */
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
}

export const MARGIN = { left: 62, right: 22, top: 10, bottom: 40 };
/** Peaks this far above the typical value would flatten all else on a linear axis. */
const LOG_SCALE_RATIO = 50;

interface Axis {
  readonly ticks: readonly number[];
  /** From 0 at the axis's start to 1 at its end. */
  share(value: number): number;
}

export function drawChart(chart: Chart): Html {
  const { start, step, width, height } = chart;
  const values = Array.from(chart.values);
  const [left, right] = [MARGIN.left, width - MARGIN.right];
  const [top, bottom] = [MARGIN.top, height - MARGIN.bottom];
  const isLog = chart.style === "area" && needsLogScale(values);
  const xAxis = linearAxis(start, start + values.length * step, Math.min(10, (right - left) / 45));
  const yAxis = isLog ? logAxis(Math.max(...values)) : countAxis(Math.max(...values));
  const x = (value: number): number => round(left + xAxis.share(value) * (right - left));
  const y = (value: number): number => round(bottom - yAxis.share(value) * (bottom - top));

  const inset = chart.style === "bars" ? 0.08 * step : 0;
  const outline = values.map((value, index) => {
    const [from, to] = [x(start + index * step + inset), x(start + (index + 1) * step - inset)];
    if (inset > 0) return `H${from}V${y(value)}H${to}V${bottom}`;
    return y(value) === y(values[index + 1]) ? "" : `V${y(value)}H${to}`;
  });
  const yLabel = isLog ? `${chart.yLabel} (log scale)` : chart.yLabel;
  return markup`<svg viewBox="0 0 ${width} ${height}" role="img" aria-label="${yLabel} by ${chart.xLabel}">
${
    yAxis.ticks.map((tick) =>
      markup`<path class="grid" d="M${left} ${y(tick)}H${right}"/>
<text x="${left - 6}" y="${y(tick) + 4}" text-anchor="end">${formatCount(tick)}</text>`
    )
  }
<path class="data" d="M${left} ${bottom}${outline}V${bottom}Z"/>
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

/** The least of 1, 2, 5, 10, 20 and so on that is not below `size`. */
export function roundStep(size: number): number {
  const power = 10 ** Math.floor(Math.log10(size));
  return power * [1, 2, 5, 10].find((factor) => power * factor >= size)!;
}

function round(pixels: number): number {
  return Math.round(10 * pixels) / 10;
}

function needsLogScale(values: readonly number[]): boolean {
  const seen = values.filter((value) => value > 0).sort((a, b) => a - b);
  return seen[seen.length - 1] > LOG_SCALE_RATIO * Math.max(1, seen[seen.length >> 1]);
}

function linearAxis(low: number, high: number, tickCount: number, leastStep = 1): Axis {
  const step = roundStep(Math.max(leastStep, (high - low) / tickCount));
  const ticks: number[] = [];
  for (let i = Math.ceil(low / step); i * step <= high; i++) ticks.push(Math.abs(i * step));
  return { ticks, share: (value) => (value - low) / (high - low) };
}

function countAxis(peak: number): Axis {
  const step = roundStep(Math.max(peak / 4, peak < 1 ? 0.001 : 1));
  return linearAxis(0, Math.max(1, Math.ceil(peak / step)) * step, Infinity, step);
}

/** Of 1 + value, so that it starts at 0. */
function logAxis(peak: number): Axis {
  const decades = Math.ceil(Math.log10(peak));
  return {
    ticks: [0, ...Array.from({ length: decades }, (_, decade) => 10 ** (decade + 1))],
    share: (value) => Math.log1p(value) / Math.log1p(10 ** decades),
  };
}
