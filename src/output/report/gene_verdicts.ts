import { geneLabel, type GeneVerdict } from "../../model/effect.ts";
import { formatCount, type Html } from "./html.ts";
import { type Cell, sortableTable } from "./table.ts";

const MAX_SPELLED = 60;

export interface SequenceGenes {
  readonly name: string;
  readonly genes: readonly GeneVerdict[];
}

/** A table with a row for each coding sequence, or nothing where there is none. */
export function geneVerdictTable(id: string, sequences: readonly SequenceGenes[]): Html | false {
  const rows = sequences.flatMap(({ name, genes }) => genes.map((gene) => rowOf(name, gene)));
  const headings = ["Reference", "Gene", "Position", "Verdict", "Protein changes"];
  return rows.length > 0 && sortableTable(id, headings, rows);
}

function rowOf(sequence: string, gene: GeneVerdict): Cell[] {
  return [
    [sequence],
    [geneLabel(gene)],
    [`${formatCount(gene.start)}-${formatCount(gene.end)}`, gene.start],
    [gene.verdict],
    [gene.proteinChanges.slice(0, MAX_SPELLED).join("; ")],
  ];
}
