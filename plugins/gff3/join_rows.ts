/** Decides which GFF3 lines form one feature, and puts them in 5' to 3' order. */

import { CODON } from "../../src/model/hsp.ts";
import type { FeaturePart } from "../../src/model/reference.ts";
import { parentsOf, type Row } from "./rows.ts";

export interface RowGroup {
  readonly rows: Row[];
  /** The ID of its parent. */
  readonly parent: string | undefined;
}

/** CDS lines of one transcript that differ in one of these make different proteins. */
const PROTEIN_ATTRIBUTES = ["Derives_from", "protein_id", "product", "gene"];

/**
 * Lines that share an ID are one feature. So are the other CDS lines of one transcript, and those
 * of one gene that have no ID, unless they are alternatives that overlap.
 */
export function groupRows(rows: readonly Row[], isTranscript: (id: string) => boolean): RowGroup[] {
  const rowsById = Map.groupBy(rows, ({ attributes }) => attributes.get("ID"));
  const groups = new Map<string | Row, RowGroup & { isInferred: boolean }>();
  for (const row of rows) {
    const id = row.attributes.get("ID");
    const parents = parentsOf(row);
    const transcripts = row.type === "CDS" ? parents.filter(isTranscript) : [];
    for (const parent of transcripts.length > 0 ? transcripts : [parents.at(0)]) {
      const isInferred = row.type === "CDS" && parent !== undefined &&
        (id === undefined || transcripts.length > 0 && rowsById.get(id)!.length === 1);
      const identity = isInferred
        ? [parent, ...PROTEIN_ATTRIBUTES.map((key) => row.attributes.get(key))]
        : [transcripts.length > 0 && parent, id, row.type];
      const key = isInferred || id !== undefined ? JSON.stringify(identity) : row;
      if (!groups.has(key)) groups.set(key, { rows: [], parent, isInferred });
      groups.get(key)!.rows.push(row);
    }
  }
  return [...groups.values()].flatMap(({ rows, parent, isInferred }) =>
    isInferred && areAlternatives(rows) ? rows.map((row) => ({ rows: [row], parent })) : {
      rows,
      parent,
    }
  );
}

/**
 * Whether lines overlap by a codon or more. Those around a programmed frameshift overlap by less.
 */
function areAlternatives(rows: readonly Row[]): boolean {
  return rows.toSorted((a, b) => a.start - b.start)
    .some((row, i, sorted) => i > 0 && sorted[i - 1].end - row.start >= CODON);
}

/** Sorts a feature's lines from 5' to 3'. `circumference` is 0 for a linear sequence. */
export function inReadingOrder(rows: readonly Row[], circumference: number): Row[] {
  // NCBI numbers the parts of a trans-spliced gene.
  const partOf = ({ attributes }: Row): number => parseInt(attributes.get("part") ?? "");
  if (rows.every((row) => partOf(row) > 0)) return rows.toSorted((a, b) => partOf(a) - partOf(b));
  const [{ reverse }] = rows;
  if (rows.some((row) => row.reverse !== reverse)) return [...rows];
  const ascending = rows.toSorted((a, b) => a.start - b.start);
  const read = (sorted: Row[]): Row[] => reverse ? sorted.toReversed() : sorted;
  if (circumference === 0) return read(ascending);
  // Lines that are split at the origin begin after the widest gap around the circle.
  const gaps = ascending.map((row, i) =>
    row.start - ascending.at(i - 1)!.end - 1 + (i === 0 ? circumference : 0)
  );
  const widest = gaps.indexOf(Math.max(...gaps));
  const rotated = read([...ascending.slice(widest), ...ascending.slice(0, widest)]);
  const isSplit = gaps[0] === 0 || rotated.every((row, i) => row === rows[i]);
  return isSplit ? rotated : read(ascending);
}

/**
 * The intervals of a CDS. After a programmed frameshift, a line's phase starts a new codon, and the
 * bases between the two codons are dropped. Many files have wrong phases, so the phases are ignored
 * if the lines already add up to whole codons.
 */
export function phasedParts(rows: readonly Row[]): FeaturePart[] {
  const parts = rows.map(({ start, end, reverse }) => ({ start, end, reverse }));
  const lengthOf = ({ start, end }: FeaturePart): number => end - start + 1;
  let bases = -(rows[0].phase ?? 0);
  if (parts.reduce((sum, part) => sum + lengthOf(part), bases) % CODON === 0) return parts;
  parts.forEach((part, i) => {
    const { phase } = rows[i];
    if (i > 0 && phase !== undefined && (bases + phase) % CODON !== 0) {
      const [previous, surplus] = [parts[i - 1], bases % CODON];
      if (previous.reverse) previous.start += surplus;
      else previous.end -= surplus;
      if (part.reverse) part.end -= phase;
      else part.start += phase;
      bases = 0;
    }
    bases += lengthOf(part);
  });
  return parts;
}
