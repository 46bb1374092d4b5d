import { type Html, markup } from "./html.ts";

/** A cell, and the number that it sorts by where that is not its text. */
export type Cell = readonly [shown: string | Html, order?: number];

/** A click on a heading sorts by that column: numbers downwards, text upwards, and then the other way. */
export const SORTING_SCRIPT = `
for (const heading of document.querySelectorAll("th")) heading.addEventListener("click", () => {
  const body = heading.closest("table").tBodies[0];
  const cellOf = (row) => row.cells[heading.cellIndex];
  const isNumber = heading.className === "number";
  const isDown = heading.ariaSort ? heading.ariaSort === "ascending" : isNumber;
  for (const other of heading.parentNode.cells) other.ariaSort = null;
  heading.ariaSort = isDown ? "descending" : "ascending";
  const compare = (a, b) => isNumber
    ? a.dataset.order - b.dataset.order
    : a.textContent.localeCompare(b.textContent, "en", { numeric: true });
  body.append(...[...body.rows].sort((a, b) => (isDown ? -1 : 1) * compare(cellOf(a), cellOf(b))));
});`;

/** `sortedBy` is the heading of the column in whose falling order the rows come, if any. */
export function sortableTable(
  id: string,
  headings: readonly string[],
  rows: readonly (readonly Cell[])[],
  sortedBy?: string,
): Html {
  const kindOf = (column: number): string => rows[0][column][1] === undefined ? "text" : "number";
  const head = headings.map((heading, column) => {
    const sorting = heading === sortedBy && markup` aria-sort="descending"`;
    return markup`<th class="${kindOf(column)}"${sorting}><button>${heading}</button></th>`;
  });
  const body = rows.map((cells) => {
    const shown = cells.map(([value, order], column) => {
      return markup`<td class="${kindOf(column)}" data-order="${order}">${value}</td>`;
    });
    return markup`<tr>${shown}</tr>\n`;
  });
  return markup`<div class="scroll"><table id="${id}"><thead><tr>${head}</tr></thead>
<tbody>${body}</tbody></table></div>`;
}
