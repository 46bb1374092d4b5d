/**
 * The report's table of individual queries (reads, or sequences that were searched for). The parts
 * of a query are the alignments that together make up its best one, such as exons or the pieces of
 * a chimeric read. `names` are those of the reference sequences. `files` holds the data of the
 * embedded genome browser, if the page has one. A table `Cell` is its content and an optional
 * number to sort by.
 */

import { CODON } from "../../../model/hsp.ts";
import { formatEvalue } from "../../format_evalue.ts";
import { browserLink } from "../browser/browser_scripts.ts";
import type { BrowserFiles } from "../browser/browser_data.ts";
import { formatCount, formatPercent, type Html, markup } from "../page/html.ts";
import {
  MAX_QUERIES,
  partsOf,
  type Queries,
  type Query,
  type QueryAlignment,
  spanOf,
} from "./queries.ts";
import { type Cell, countCell, sortableTable } from "../page/table.ts";

/** The margin on each side of an alignment in the genome browser, as a fraction of its length. */
const MARGIN = 0.05;
const MAX_LISTED_PARTS = 3;
/** Sorts after any e-value. */
const NO_EVALUE = 1e9;

/**
 * A table with one row per query. `noun` is the word for one, such as "read" or "protein". Identity
 * leaves out `unknownPairs`, the mismatches at an N or another ambiguity code. A protein's length
 * is held in bases, 3 per residue. A run of more than `MAX_QUERIES` gets a note instead.
 */
export function queriesSection(
  { all, areProteins }: Queries,
  noun: string,
  names: readonly string[],
  files: BrowserFiles | undefined,
): Html | undefined {
  if (all === undefined) {
    return markup`<p class="note">Individual ${noun}s are listed only for runs of up to ${
      formatCount(MAX_QUERIES)
    }.</p>`;
  }
  if (all.length === 0) return;
  const rows = all.map((query): Cell[] => {
    const length = areProteins ? Math.floor(query.length / CODON) : query.length;
    const lengthCell: Cell = [length > 0 ? formatCount(length) : "", length];
    if (query.alignments.length === 0) {
      return [
        [query.name],
        lengthCell,
        [markup`<b>no hit</b>`],
        [""],
        ["", 0],
        ["", 0],
        ["", NO_EVALUE],
        ["", 0],
      ];
    }
    const parts = partsOf(query);
    const sum = (count: (hit: QueryAlignment["hit"]) => number): number =>
      parts.reduce((total, { hit }) => total + count(hit), 0);
    const columns = sum((hit) => hit.columns - hit.unknownPairs);
    const identical = sum((hit) => hit.columns - hit.editDistance);
    const [aligned, others] = [alignedBases(parts), query.alignmentCount - parts.length];
    const { evalue, reverse } = parts[0].hit;
    return [
      [files ? browserLink(locusOfQuery(query, files), query.name) : query.name],
      lengthCell,
      [describeLocation(parts, names)],
      [reverse ? "−" : "+"],
      [formatPercent(aligned, query.length), aligned / query.length],
      [formatPercent(identical, columns), identical / (columns || 1)],
      [evalue === undefined ? "" : formatEvalue(evalue), evalue ?? NO_EVALUE],
      countCell(others),
    ];
  });
  const title = noun[0].toUpperCase() + noun.slice(1);
  const headings = [
    title,
    areProteins ? "Residues" : "Length",
    "Best alignment",
    "Strand",
    "Aligned",
    "Identity",
    "E-value",
    "Other hits",
  ];
  return markup`<h2>${title}s</h2>
${sortableTable("queries", headings, rows)}
<p class="note">Click a heading to sort${
    files && ", or a name to see its alignment in the genome browser"
  }.</p>`;
}

/** Lists the parts of a chimeric read in read order if they are few, or else gives their span. */
function describeLocation(parts: readonly QueryAlignment[], names: readonly string[]): string {
  const locusOf = ({ reference, start, end }: ReturnType<typeof spanOf>): string =>
    `${names[reference]}:${formatCount(start)}-${formatCount(end)}`;
  if (parts.length <= MAX_LISTED_PARTS && parts.some(({ isSupplementary }) => isSupplementary)) {
    return parts.toSorted((a, b) => a.hit.queryStart - b.hit.queryStart).map(locusOf).join(
      ", then ",
    );
  }
  return locusOf(spanOf(parts)) + (parts.length > 1 ? `, in ${parts.length} parts` : "");
}

/**
 * The genome browser locus that shows all of a mapped query's best alignment. It is the target of
 * the query's link in the table.
 */
export function locusOfQuery(query: Query, files: BrowserFiles): string {
  const { reference, start, end } = spanOf(partsOf(query));
  const margin = Math.ceil(MARGIN * (end - start + 1));
  return `${files.nameOf(reference)}:${Math.max(1, start - margin)}-${end + margin}`;
}

/** The number of query bases that lie in at least one of the parts. */
function alignedBases(parts: readonly QueryAlignment[]): number {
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
