/**
 * Formats changes and their effects on genes for the tables of the report.
 *
 * A change replaces the reference bases `from` with `to`; one of them is empty for an indel. An
 * effect is what a change does to one gene.
 */

import { type Change, type Effect, geneLabel } from "../../../model/effect.ts";
import { formatCount } from "../page/html.ts";
import type { Cell } from "../page/table.ts";

/** For a longer allele, only the length is shown. */
const MAX_SHOWN_BASES = 12;

/** As in "A → G" or "3 bp deleted (TAC)". */
export function describeChange({ from, to }: Change): string {
  if (from && to) {
    return Math.max(from.length, to.length) <= MAX_SHOWN_BASES
      ? `${from} → ${to}`
      : `${formatCount(from.length)} bp replaced by ${formatCount(to.length)} bp`;
  }
  const bases = from || to;
  const shown = bases.length <= MAX_SHOWN_BASES ? ` (${bases})` : "";
  return `${formatCount(bases.length)} bp ${from ? "deleted" : "inserted"}${shown}`;
}

/** The cells of the columns "Gene" and "Effect". */
export function effectCells(effects: readonly Effect[]): Cell[] {
  return [[effects.map(geneLabel).join("; ")], [effects.map(describeEffect).join("; ")]];
}

/** As in "frameshift (H40Mfs*12)". A missense change is only "Y66H", which implies its kind. */
function describeEffect({ kind, residues, reason }: Effect): string {
  if (kind === "missense" && residues !== undefined) return residues;
  const details = [residues, reason].filter(Boolean).join(", ");
  return details ? `${kind} (${details})` : kind;
}
