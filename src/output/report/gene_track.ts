import type { Feature } from "../../model/reference.ts";
import { MARGIN } from "./chart.ts";
import { type Html, markup } from "./html.ts";

/** More than this are a blur at the width of a page. The browser shows them. */
const MAX_DRAWN = 300;
const LANE = { height: 17, bar: 13, most: 8 };
const PIXELS_PER_LETTER = 6.2;
const ARROW = 5;

/** A gene and its transcript would only repeat its coding sequence. */
export function shownFeatures(features: readonly Feature[]): Feature[] {
  const coding = new Set(features.filter(({ type }) => type === "CDS").map(({ name }) => name));
  return features.filter(({ type, name }) =>
    !(coding.has(name) && /^(gene|mRNA|exon)$/.test(type))
  );
}

/** The features under a chart of this width, whose axis holds `bases`. */
export function geneTrack(all: readonly Feature[], bases: number, width: number): Html | undefined {
  const features = shownFeatures(all);
  if (features.length === 0 || features.length > MAX_DRAWN) return;
  const x = (position: number): number =>
    Math.round(10 * (MARGIN.left + position / bases * (width - MARGIN.left - MARGIN.right))) / 10;
  /** The ranges that are taken in each lane. */
  const lanes: [number, number][][] = [];
  const drawn = features.map(({ type, name, product, parts }) => {
    const boxes = parts.map(({ start, end, reverse }) => ({
      left: x(start - 1),
      right: x(end),
      reverse,
    }));
    const widest = boxes.reduce((a, b) => b.right - b.left > a.right - a.left ? b : a);
    const labelWidth = PIXELS_PER_LETTER * name.length + 2 * ARROW;
    const isInside = labelWidth <= widest.right - widest.left;
    const isBeside = !isInside && features.length <= MAX_DRAWN / 10 &&
      widest.right + labelWidth <= width;
    const taken = boxes.map((
      box,
    ): [number, number] => [box.left, box.right + (isBeside && box === widest ? labelWidth : 0)]);
    let lane = lanes.findIndex((ranges) =>
      !ranges.some(([from, to]) => taken.some(([left, right]) => left < to && from < right))
    );
    if (lane < 0) lane = lanes.length < LANE.most ? lanes.push([]) - 1 : LANE.most - 1;
    lanes[lane].push(...taken);
    const top = lane * LANE.height;
    const outline = boxes.map(({ left, right, reverse }) => {
      const [tail, tip] = reverse ? [right, left] : [left, right];
      const neck = tip + (reverse ? 1 : -1) * Math.min(ARROW, right - left);
      return `M${tail} ${top}H${neck}L${tip} ${top + LANE.bar / 2}L${neck} ${
        top + LANE.bar
      }H${tail}Z`;
    });
    const label = (isInside || isBeside) &&
      markup`<text x="${(isInside ? widest.left : widest.right) + ARROW}" y="${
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
