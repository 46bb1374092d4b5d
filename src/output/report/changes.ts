/** Changes and their effects, in words. */

import type { Change, Effect } from "../../model/effect.ts";
import { formatCount } from "./html.ts";

/** Longer changes are given by their length alone. */
const MAX_SPELLED = 12;

export function describeChange({ from, to }: Change): string {
  if (from && to) {
    return Math.max(from.length, to.length) <= MAX_SPELLED
      ? `${from} → ${to}`
      : `${formatCount(from.length)} bp replaced by ${formatCount(to.length)} bp`;
  }
  const bases = from || to;
  const spelled = bases.length <= MAX_SPELLED ? ` (${bases})` : "";
  return `${formatCount(bases.length)} bp ${from ? "deleted" : "inserted"}${spelled}`;
}

export function describeEffect({ kind, residues, reason }: Effect): string {
  if (kind === "missense" && residues !== undefined) return residues;
  const details = [residues, reason].filter(Boolean).join(", ");
  return details ? `${kind} (${details})` : kind;
}
