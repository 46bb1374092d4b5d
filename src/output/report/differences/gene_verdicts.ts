/**
 * The report's table of genes. A verdict is the state of one coding sequence in the sample, such as
 * intact, truncated or frameshifted; "incomplete" means that some of its bases are unknown. A table
 * `Cell` is its content and an optional number to sort by. `markup` builds HTML, escaping its
 * values and omitting `false` and `undefined`.
 */

import { geneLabel, type GeneVerdict } from "../../../model/effect.ts";
import { formatCount, type Html, markup } from "../page/html.ts";
import { type Cell, sortableTable } from "../page/table.ts";

/** Further changes of a protein are only counted. */
const MAX_LISTED_CHANGES = 60;
/** Enough for any virus. A bacterium has thousands of genes, and most are intact. */
const MAX_ROWS = 500;

export interface SequenceGenes {
  readonly name: string;
  readonly genes: readonly GeneVerdict[];
}

/**
 * A table with a row for each coding sequence, or nothing where there is none. Beyond `MAX_ROWS`,
 * only the most affected are listed, in their original order.
 */
export function geneVerdictTable(id: string, sequences: readonly SequenceGenes[]): Html | false {
  const all = sequences.flatMap(({ name, genes }) => genes.map((gene) => ({ name, gene })));
  if (all.length === 0) return false;
  const shown = new Set(
    all.toSorted((a, b) => priorityOf(b.gene) - priorityOf(a.gene)).slice(0, MAX_ROWS),
  );
  const rows = all.filter((one) => shown.has(one)).map(({ name, gene }) => rowOf(name, gene));
  const headings = [
    "Reference",
    "Gene",
    "Position",
    "Verdict",
    "Protein length",
    "Protein changes",
  ];
  const counts = [...Map.groupBy(all, ({ gene }) => gene.verdict)]
    .map(([verdict, genes]) => `${formatCount(genes.length)} ${verdict}`);
  const cut = all.length > MAX_ROWS &&
    ` The ${MAX_ROWS} most affected are listed: disrupted genes first, then those with protein changes.`;
  return markup`${sortableTable(id, headings, rows)}
<p class="note">Coding sequences: ${counts.join(", ")}.${cut}</p>`;
}

/**
 * Whether the sample is known to lack the reference's full-length protein. The verdict "unknown"
 * means that the gene's translation could not be determined.
 */
export function isDisrupted({ verdict }: GeneVerdict): boolean {
  return verdict !== "intact" && verdict !== "incomplete" && verdict !== "unknown";
}

/** Ranks genes for a table that cannot list them all. Higher comes first. */
function priorityOf(gene: GeneVerdict): number {
  const { verdict, proteinChanges } = gene;
  if (isDisrupted(gene) || verdict === "unknown") return 3;
  return proteinChanges.length > 0 ? 2 : Number(verdict === "incomplete");
}

/**
 * One gene's row, with a disrupted verdict in bold. `sequence` is the name of its reference
 * sequence.
 */
function rowOf(sequence: string, gene: GeneVerdict): Cell[] {
  const { start, end, verdict, reason, unknownBases, proteinChanges } = gene;
  const detail = reason ?? (unknownBases > 0 && `${formatCount(unknownBases)} bp unknown`);
  const more = proteinChanges.length - MAX_LISTED_CHANGES;
  return [
    [sequence],
    [geneLabel(gene)],
    [`${formatCount(start)}-${formatCount(end)}`, start],
    [markup`${isDisrupted(gene) ? markup`<strong>${verdict}</strong>` : verdict}${
      detail && ` (${detail})`
    }`],
    [describeLength(gene), gene.sampleLength ?? gene.referenceLength],
    [
      proteinChanges.slice(0, MAX_LISTED_CHANGES).join("; ") +
      (more > 0 ? ` and ${formatCount(more)} more` : ""),
    ],
  ];
}

/**
 * The protein's length, as in "238 aa", or as "238 → 65 aa" from the reference's to the sample's.
 */
function describeLength({ referenceLength, sampleLength }: GeneVerdict): string {
  const reference = formatCount(referenceLength);
  if (sampleLength === referenceLength) return `${reference} aa`;
  return `${reference} → ${sampleLength === undefined ? "?" : formatCount(sampleLength)} aa`;
}
