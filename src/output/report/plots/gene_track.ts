/**
 * The row of genes under a depth plot of the report, as SVG. A feature is an annotated region, and
 * its parts are its intervals, such as exons. `MARGIN` is the chart's, so that the two line up.
 */

import type { Feature } from "../../../model/reference.ts";
import { MARGIN } from "./chart.ts";
import { type Html, markup } from "../page/html.ts";

/** More features are illegible at the width of a page, and are left to the genome browser. */
const MAX_DRAWN = 300;
/** Overlapping features are drawn in separate lanes. Sizes are in pixels. */
const LANE = { height: 17, bar: 13, maxCount: 8 };
const PIXELS_PER_LETTER = 6.2;
const ARROWHEAD_PIXELS = 5;

/**
 * Omits the gene, mRNA and exon features that have the name of a CDS, since they would repeat it.
 */
export function shownFeatures(features: readonly Feature[]): Feature[] {
  const coding = new Set(features.filter(({ type }) => type === "CDS").map(({ name }) => name));
  return features.filter(({ type, name }) =>
    !(coding.has(name) && /^(gene|mRNA|exon)$/.test(type))
  );
}

/**
 * Draws features as arrows, to go under a chart of `width` pixels whose x axis spans `bases`. Each
 * goes in the first lane with room, or else in the last. A name that does not fit in its arrow is
 * put beside it if there are at most 30 features, and is otherwise only in the tooltip. There is no
 * track for no features, or for more than `MAX_DRAWN`.
 */
export function geneTrack(all: readonly Feature[], bases: number, width: number): Html | undefined {
  const features = shownFeatures(all);
  if (features.length === 0 || features.length > MAX_DRAWN) return;
  const x = (position: number): number =>
    Math.round(10 * (MARGIN.left + position / bases * (width - MARGIN.left - MARGIN.right))) / 10;
  /** The occupied pixel ranges of each lane. */
  const lanes: [number, number][][] = [];
  const drawn = features.map(({ type, name, product, parts }) => {
    const boxes = parts.map(({ start, end, reverse }) => ({
      left: x(start - 1),
      right: x(end),
      reverse,
    }));
    const widest = boxes.reduce((a, b) => b.right - b.left > a.right - a.left ? b : a);
    const labelWidth = PIXELS_PER_LETTER * name.length + 2 * ARROWHEAD_PIXELS;
    const isLabelInside = labelWidth <= widest.right - widest.left;
    const isLabelBeside = !isLabelInside && features.length <= MAX_DRAWN / 10 &&
      widest.right + labelWidth <= width;
    const occupied = boxes.map((
      box,
    ): [number, number] => [
      box.left,
      box.right + (isLabelBeside && box === widest ? labelWidth : 0),
    ]);
    let lane = lanes.findIndex((ranges) =>
      !ranges.some(([from, to]) => occupied.some(([left, right]) => left < to && from < right))
    );
    if (lane < 0) lane = lanes.length < LANE.maxCount ? lanes.push([]) - 1 : LANE.maxCount - 1;
    lanes[lane].push(...occupied);
    const top = lane * LANE.height;
    const outline = boxes.map(({ left, right, reverse }) => {
      const [tail, tip] = reverse ? [right, left] : [left, right];
      const neck = tip + (reverse ? 1 : -1) * Math.min(ARROWHEAD_PIXELS, right - left);
      return `M${tail} ${top}H${neck}L${tip} ${top + LANE.bar / 2}L${neck} ${
        top + LANE.bar
      }H${tail}Z`;
    });
    const label = (isLabelInside || isLabelBeside) &&
      markup`<text x="${(isLabelInside ? widest.left : widest.right) + ARROWHEAD_PIXELS}" y="${
        top + LANE.bar - 3
      }">${name}</text>`;
    return markup`<g><title>${name} (${type}${
      product !== undefined && product !== name && `: ${product}`
    })</title><path class="${type === "CDS" ? "coding" : "feature"}" d="${outline}"/>${label}</g>`;
  });
  return markup`<svg class="genes" viewBox="0 0 ${width} ${
    lanes.length * LANE.height
  }" role="img" aria-label="Genes">${drawn}</svg>`;
}
