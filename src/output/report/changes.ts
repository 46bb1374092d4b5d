/** Changes and their effects, in words. */

import type { Change, Effect } from "../../model/effect.ts";
import { formatCount } from "./html.ts";

/** Longer insertions and deletions are given by their length alone. */
const MAX_SPELLED = 12;

export function describeChange({ from, to }: Change): string {
  if (from && to) return `${from} → ${to}`;
  const bases = from || to;
  const spelled = bases.length <= MAX_SPELLED ? ` (${bases})` : "";
  return `${formatCount(bases.length)} bp ${from ? "deleted" : "inserted"}${spelled}`;
}

export function describeEffect({ kind, residues }: Effect): string {
  if (residues === undefined) return kind;
  if (kind === "missense") return residues;
  return /\d$/.test(residues) ? `${kind} at ${residues}` : `${kind} (${residues})`;
}
