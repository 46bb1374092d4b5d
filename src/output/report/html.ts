/** Markup that is safe to put in a page. */
export class Html {
  constructor(readonly text: string) {}
}

type Value = string | number | Html | false | undefined | readonly Value[];

/** A template whose values are escaped, unless they are `Html` already. */
export function markup(parts: TemplateStringsArray, ...values: Value[]): Html {
  return new Html(parts.reduce((text, part, index) => text + textOf(values[index - 1]) + part));
}

function textOf(value: Value): string {
  if (value instanceof Html) return value.text;
  if (Array.isArray(value)) return value.map(textOf).join("");
  if (value === undefined || value === false) return "";
  return String(value).replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

export function formatCount(count: number): string {
  return count.toLocaleString("en-US");
}

export function formatShare(part: number, whole: number): string {
  return `${(100 * part / (whole || 1)).toFixed(1)}%`;
}
