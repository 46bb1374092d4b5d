/**
 * The building blocks of the HTML report. All text goes through `markup`, so that names from the
 * input cannot inject HTML.
 */

/** Markup that is safe to put in a page. */
export class Html {
  constructor(readonly text: string) {}
}

type Value = string | number | Html | false | undefined | readonly Value[];

/**
 * A template tag that escapes each value that is not `Html`. `false` and `undefined` are omitted.
 */
export function markup(parts: TemplateStringsArray, ...values: Value[]): Html {
  return new Html(parts.reduce((text, part, index) => text + textOf(values[index - 1]) + part));
}

/**
 * One value of a `markup` template as HTML: `Html` as it is, lists joined, and other text escaped.
 */
function textOf(value: Value): string {
  if (value instanceof Html) return value.text;
  if (Array.isArray(value)) return value.map(textOf).join("");
  if (value === undefined || value === false) return "";
  return String(value).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A number with thousands separators, the same in every locale. */
export function formatCount(count: number): string {
  return count.toLocaleString("en-US");
}

/** A percentage with one decimal, as in "12.5%". It is "0.0%" if both counts are 0. */
export function formatPercent(part: number, whole: number): string {
  return `${(100 * part / (whole || 1)).toFixed(1)}%`;
}

/** As in "1,201-1,350", or a single position. */
export function formatRange(start: number, end: number): string {
  return start === end ? formatCount(start) : `${formatCount(start)}-${formatCount(end)}`;
}

/** A row of headline figures. A tile with `isAlert` is highlighted. */
export function tiles(items: readonly Tile[]): Html {
  return markup`<div class="tiles">${
    items.map(([value, label, isAlert]) =>
      markup`<div class="${isAlert && "alert"}"><b>${value}</b>${label}</div>`
    )
  }</div>`;
}

export type Tile = readonly [value: string, label: string, isAlert?: boolean];

/** The run's warnings as highlighted paragraphs, for the top of the report. */
export function warningList(warnings: readonly string[]): Html[] {
  return warnings.map((warning) => markup`<p class="warning"><b>Warning:</b> ${warning}.</p>`);
}
