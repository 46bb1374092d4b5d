/**
 * The differences of a genome from its reference, taken from the columns of their alignment. The
 * draft is the working sequence from which the genome was called.
 *
 * A column has a position on the reference, a position on the draft and the sample's letter, each
 * of which is `ABSENT` in a gap. An extension is sequence beyond an end of the reference.
 */

import type { Change } from "../../model/effect.ts";
import { IS_ACGT, N } from "../../model/sequence/nucleotides.ts";
import { runsWhere } from "../sequence.ts";
import { ABSENT, type Column } from "./columns.ts";

/** A change, and the columns that it takes. */
export interface ColumnChange extends Change {
  readonly firstColumn: number;
  readonly endColumn: number;
}

/**
 * The sample's base in a column: the majority's where the letter is an IUPAC code. The draft holds
 * that base. It is empty for a deletion. Changes are written with these bases, since VCF has no
 * ambiguity codes.
 */
export function majorBase({ letter, draft }: Column, draftBases: Uint8Array): string {
  if (letter === ABSENT) return "";
  return String.fromCharCode(letter === N || IS_ACGT[letter] ? letter : draftBases[draft]);
}

/**
 * The substitutions and indels between the ends of the reference, in order, for the VCF and the
 * gene annotation. Adjacent gap columns form one change. Bases that are all N are not a change. A
 * change replaces the reference's bases `from` with `to`. Its position counts from 1, and for an
 * insertion is that of the base before it.
 */
export function changesOf(
  columns: readonly Column[],
  draftBases: Uint8Array,
  reference: string,
): ColumnChange[] {
  const changes: ColumnChange[] = [];
  let position = 0;
  for (let index = 0; index < columns.length && position < reference.length;) {
    const isGap = (column?: Column): boolean =>
      column?.reference === ABSENT || column?.letter === ABSENT;
    let end = index + 1;
    while (isGap(columns[index]) && isGap(columns[end])) end++;
    const own = columns.slice(index, end);
    const length = own.filter((column) => column.reference !== ABSENT).length;
    const from = reference.slice(position, position + length);
    const to = own.map((column) => majorBase(column, draftBases)).join("");
    if (from !== to && !/^N+$/.test(to) && position + length > 0) {
      changes.push({
        position: length > 0 ? position + 1 : position,
        from,
        to,
        firstColumn: index,
        endColumn: end,
      });
    }
    position += length;
    index = end;
  }
  return changes;
}

/**
 * The ranges of the reference, counted from 1, at or beside which the sample has N. The gene
 * annotation needs them, so that it does not assume the reference's bases there.
 */
export function unknownRanges(
  columns: readonly Column[],
  referenceLength: number,
): [number, number][] {
  const isUnknown = new Uint8Array(referenceLength);
  let position = ABSENT;
  for (const { reference, letter } of columns) {
    position = Math.max(position, reference);
    const isExtension = reference === ABSENT &&
      (position === ABSENT || position === referenceLength - 1);
    if (letter === N && !isExtension) isUnknown[position] = 1;
  }
  return runsWhere(referenceLength, (at) => isUnknown[at] === 1).map((
    { start, end },
  ) => [start + 1, end]);
}

/**
 * The percentage of identical columns between the ends of the reference, N aside. It is the
 * identity reported for the genome. Each inserted or deleted base counts as one difference.
 */
export function identityOf(columns: readonly Column[], changes: readonly Change[]): number {
  const known =
    columns.filter(({ reference, letter }) => reference !== ABSENT && letter !== N).length;
  let [inserted, differing] = [0, 0];
  for (const { from, to } of changes) {
    const longer = Math.max(from.length, to.replaceAll("N", "").length);
    differing += longer;
    inserted += longer - from.length;
  }
  return 100 * (1 - differing / (known + inserted || 1));
}
