import { geneLabel, type GeneVerdict } from "../../model/effect.ts";
import { formatCount, type Html, markup } from "./html.ts";
import { type Cell, sortableTable } from "./table.ts";

/** Of the changes of one protein. */
const MAX_SPELLED = 60;
/** Enough for any virus. A bacterium has thousands of genes, and most are intact. */
const MAX_ROWS = 500;

export interface SequenceGenes {
  readonly name: string;
  readonly genes: readonly GeneVerdict[];
}

/** A table with a row for each coding sequence, or nothing where there is none. */
export function geneVerdictTable(id: string, sequences: readonly SequenceGenes[]): Html | false {
  const all = sequences.flatMap(({ name, genes }) => genes.map((gene) => ({ name, gene })));
  if (all.length === 0) return false;
  const shown = new Set(
    all.toSorted((a, b) => concernOf(b.gene) - concernOf(a.gene)).slice(0, MAX_ROWS),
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
    ` The ${MAX_ROWS} that are most affected are listed: broken genes first, then changed ones.`;
  return markup`${sortableTable(id, headings, rows)}
<p class="note">Coding sequences: ${counts.join(", ")}.${cut}</p>`;
}

function concernOf({ verdict, proteinChanges }: GeneVerdict): number {
  if (verdict !== "intact" && verdict !== "incomplete") return 3;
  return proteinChanges.length > 0 ? 2 : Number(verdict === "incomplete");
}

function rowOf(sequence: string, gene: GeneVerdict): Cell[] {
  const { start, end, verdict, reason, unknownBases, proteinChanges } = gene;
  const detail = reason ?? (unknownBases > 0 && `${formatCount(unknownBases)} bp unknown`);
  const more = proteinChanges.length - MAX_SPELLED;
  return [
    [sequence],
    [geneLabel(gene)],
    [`${formatCount(start)}-${formatCount(end)}`, start],
    [detail ? `${verdict} (${detail})` : verdict],
    [describeLength(gene), gene.sampleLength ?? gene.referenceLength],
    [
      proteinChanges.slice(0, MAX_SPELLED).join("; ") +
      (more > 0 ? ` and ${formatCount(more)} more` : ""),
    ],
  ];
}

function describeLength({ referenceLength, sampleLength }: GeneVerdict): string {
  const reference = formatCount(referenceLength);
  if (sampleLength === referenceLength) return `${reference} aa`;
  return `${reference} → ${sampleLength === undefined ? "?" : formatCount(sampleLength)} aa`;
}
