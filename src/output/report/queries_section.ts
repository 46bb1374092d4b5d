import { CODON } from "../../model/hsp.ts";
import { formatEvalue } from "../format_evalue.ts";
import { browserLink } from "./browser.ts";
import type { BrowserFiles } from "./browser_data.ts";
import { formatCount, formatShare, type Html, markup } from "./html.ts";
import {
  MAX_QUERIES,
  partsOf,
  placeOf,
  type Queries,
  type Query,
  type QueryLine,
} from "./queries.ts";
import { type Cell, sortableTable } from "./table.ts";

/** Room on each side of an alignment in the browser, as a share of its length. */
const MARGIN = 0.05;
const MAX_SPELLED_PARTS = 3;
/** Sorts after any e-value. */
const NO_EVALUE = 1e9;

/** `noun` is what one query is called. */
export function queriesSection(
  { all, areProteins }: Queries,
  noun: string,
  names: readonly string[],
  files: BrowserFiles | undefined,
): Html | undefined {
  if (all === undefined) {
    return markup`<p class="note">A run of up to ${
      formatCount(MAX_QUERIES)
    } also gets a row for each ${noun}.</p>`;
  }
  if (all.length === 0) return;
  const rows = all.map((query): Cell[] => {
    const length = areProteins ? Math.floor(query.length / CODON) : query.length;
    const first: Cell = [length > 0 ? formatCount(length) : "", length];
    if (query.lines.length === 0) {
      return [
        [query.name],
        first,
        [markup`<b>no hit</b>`],
        [""],
        ["", 0],
        ["", 0],
        ["", NO_EVALUE],
        ["", 0],
      ];
    }
    const parts = partsOf(query);
    const sum = (count: (hit: QueryLine["hit"]) => number): number =>
      parts.reduce((total, { hit }) => total + count(hit), 0);
    const columns = sum((hit) => hit.columns - hit.unknownPairs);
    const identical = sum((hit) => hit.columns - hit.editDistance);
    const [aligned, others] = [alignedBases(parts), query.lineCount - parts.length];
    const { evalue, reverse } = parts[0].hit;
    return [
      [files ? browserLink(wholeAlignment(query, files), query.name) : query.name],
      first,
      [describePlace(parts, names)],
      [reverse ? "−" : "+"],
      [formatShare(aligned, query.length), aligned / query.length],
      [formatShare(identical, columns), identical / (columns || 1)],
      [evalue === undefined ? "" : formatEvalue(evalue), evalue ?? NO_EVALUE],
      [formatCount(others), others],
    ];
  });
  const title = noun[0].toUpperCase() + noun.slice(1);
  const headings = [
    title,
    areProteins ? "Residues" : "Length",
    "Best place",
    "Strand",
    "Aligned",
    "Identity",
    "E-value",
    "Other hits",
  ];
  return markup`<h2>Each ${noun}</h2>
${sortableTable("queries", headings, rows)}
<p class="note">A heading sorts${
    files && ", and a name opens the browser on the whole alignment"
  }.</p>`;
}

/** A few parts of a split read are spelled out, in the read's order. */
function describePlace(parts: readonly QueryLine[], names: readonly string[]): string {
  const spelled = ({ reference, start, end }: ReturnType<typeof placeOf>): string =>
    `${names[reference]}:${formatCount(start)}-${formatCount(end)}`;
  if (parts.length <= MAX_SPELLED_PARTS && parts.some(({ isSupplementary }) => isSupplementary)) {
    return parts.toSorted((a, b) => a.hit.queryStart - b.hit.queryStart).map(spelled).join(
      ", then ",
    );
  }
  return spelled(placeOf(parts)) + (parts.length > 1 ? `, in ${parts.length} parts` : "");
}

/** The locus of a query that has a hit. */
export function wholeAlignment(query: Query, files: BrowserFiles): string {
  const { reference, start, end } = placeOf(partsOf(query));
  const margin = Math.ceil(MARGIN * (end - start + 1));
  return `${files.nameOf(reference)}:${Math.max(1, start - margin)}-${end + margin}`;
}

function alignedBases(parts: readonly QueryLine[]): number {
  let [bases, reached] = [0, 0];
  for (
    const { queryStart, queryEnd } of parts.map(({ hit }) => hit).sort((a, b) =>
      a.queryStart - b.queryStart
    )
  ) {
    bases += Math.max(0, queryEnd - Math.max(reached, queryStart - 1));
    reached = Math.max(reached, queryEnd);
  }
  return bases;
}
