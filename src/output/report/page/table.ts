/**
 * The tables of the HTML report. `markup` builds HTML, escaping its values and omitting `false` and
 * `undefined`.
 */

import { formatCount, type Html, markup } from "./html.ts";

/** The content of a cell and, in a numeric column, the value by which it is sorted. */
export type Cell = readonly [content: string | Html, sortValue?: number];

/**
 * A click on a heading sorts numbers in descending and text in ascending order. Another reverses
 * it.
 */
export const SORTING_SCRIPT = `
for (const heading of document.querySelectorAll("th")) heading.addEventListener("click", () => {
  const body = heading.closest("table").tBodies[0];
  const cellOf = (row) => row.cells[heading.cellIndex];
  const isNumber = heading.className === "number";
  const isDescending = heading.ariaSort ? heading.ariaSort === "ascending" : isNumber;
  for (const other of heading.parentNode.cells) other.ariaSort = null;
  heading.ariaSort = isDescending ? "descending" : "ascending";
  const compare = (a, b) => isNumber
    ? a.dataset.order - b.dataset.order
    : a.textContent.localeCompare(b.textContent, "en", { numeric: true });
  body.append(...[...body.rows].sort((a, b) => (isDescending ? -1 : 1) * compare(cellOf(a), cellOf(b))));
});`;

/**
 * A table that `SORTING_SCRIPT` sorts when a heading is clicked. `rows` must not be empty, because
 * the first row shows which columns are numeric. `sortedBy` names the column by which the rows are
 * already in descending order.
 */
export function sortableTable(
  id: string,
  headings: readonly string[],
  rows: readonly (readonly Cell[])[],
  sortedBy?: string,
): Html {
  const classOf = (column: number): string => rows[0][column][1] === undefined ? "text" : "number";
  const head = headings.map((heading, column) => {
    const sorting = heading === sortedBy && markup` aria-sort="descending"`;
    return markup`<th class="${classOf(column)}"${sorting}><button>${heading}</button></th>`;
  });
  const body = rows.map((cells) => {
    const shown = cells.map(([value, order], column) => {
      return markup`<td class="${classOf(column)}" data-order="${order}">${value}</td>`;
    });
    return markup`<tr>${shown}</tr>\n`;
  });
  return markup`<div class="scroll"><table id="${id}"><thead><tr>${head}</tr></thead>
<tbody>${body}</tbody></table></div>`;
}

/** A cell that shows a count with thousands separators, and sorts by its value. */
export function countCell(count: number): Cell {
  return [formatCount(count), count];
}

/** Keeps the page small enough to open and sort quickly. */
const MAX_CAPPED_ROWS = 2000;

/** A table of rows that `--stats` also has, cut short if there are too many, or nothing if none. */
export function cappedTable(
  id: string,
  headings: readonly string[],
  rows: readonly (readonly Cell[])[],
): Html | false {
  const truncation = rows.length > MAX_CAPPED_ROWS &&
    markup`<p class="note">The first ${formatCount(MAX_CAPPED_ROWS)} of ${
      formatCount(rows.length)
    } rows are listed; --stats has all of them.</p>`;
  return rows.length > 0 &&
    markup`${sortableTable(id, headings, rows.slice(0, MAX_CAPPED_ROWS))}${truncation}`;
}
