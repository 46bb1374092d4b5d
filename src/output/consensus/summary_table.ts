/**
 * The quality metrics of a sample as TSV. The columns never vary, so that the tables of a plate can
 * be joined.
 *
 * This is the output of `consensus --summary`. A `Genome` is one consensus sequence of the sample,
 * with its quality metrics. A mixed site is a position where a second allele has at least 20% of
 * the reads.
 */

import { type Genome, unknownBases } from "../../model/genome.ts";

type Cell = string | number;

/** For a figure that does not apply, such as frameshifts on a reference without genes. */
const NOT_APPLICABLE = "NA";

/** Each column's name, its value for a genome, and its value for a sample without one. */
const COLUMNS: readonly (readonly [string, (genome: Genome) => Cell, Cell])[] = [
  ["reference", ({ reference }) => reference, NOT_APPLICABLE],
  ["length", ({ length }) => length, 0],
  ["completeness", ({ completeness }) => completeness, 0],
  ["N", unknownBases, 0],
  ["depth", ({ meanDepth }) => meanDepth, 0],
  ["identity", ({ identity }) => identity, NOT_APPLICABLE],
  [
    "substitutions",
    ({ differences }) => differences.filter(({ from, to }) => from.length === to.length).length,
    NOT_APPLICABLE,
  ],
  [
    "indels",
    ({ differences }) => differences.filter(({ from, to }) => from.length !== to.length).length,
    NOT_APPLICABLE,
  ],
  ["mixed_sites", ({ mixedSites }) => mixedSites.length, NOT_APPLICABLE],
  ["frameshifts", (genome) => countGenes(genome, "frameshifted"), NOT_APPLICABLE],
  ["premature_stops", (genome) => countGenes(genome, "truncated"), NOT_APPLICABLE],
  [
    "failed_amplicons",
    ({ amplicons }) =>
      amplicons.length > 0 ? amplicons.filter(({ hasFailed }) => hasFailed).length : NOT_APPLICABLE,
    NOT_APPLICABLE,
  ],
];

/**
 * The table, with a header and a row for each genome. A sample without a genome still gets a row,
 * so that it is not missed. `warningsOf` gives the warnings that apply to a row.
 */
export function formatSummaryTable(
  genomes: readonly Genome[],
  sample: string,
  warningsOf: (genome: Genome | undefined) => readonly string[],
): string {
  const header = ["sample", ...COLUMNS.map(([name]) => name), "warnings"];
  const rows = (genomes.length > 0 ? genomes : [undefined]).map((genome) => [
    sample,
    ...COLUMNS.map(([, valueOf, withoutGenome]) => genome ? valueOf(genome) : withoutGenome),
    warningsOf(genome).join(" | "),
  ]);
  return [header, ...rows].map((row) => row.map(asText).join("\t") + "\n").join("");
}

/**
 * The number of genes in the state `verdict`, or NA if the reference has no annotated genes. A
 * "truncated" gene is one whose protein ends early.
 */
function countGenes({ genes }: Genome, verdict: string): Cell {
  return genes.length > 0
    ? genes.filter((gene) => gene.verdict === verdict).length
    : NOT_APPLICABLE;
}

/**
 * Keeps a cell on its line, and keeps a spreadsheet from reading it as a formula or as quoted text.
 */
function asText(cell: Cell): string {
  return `${cell}`.replace(/\p{Cc}+/gu, " ").replace(/^(?=\s*[=+\-@"])/, "'");
}
