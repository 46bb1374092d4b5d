/** Changes of a protein, and their notation, which follows HGVS with one-letter residues. */

import type { Effect } from "../model/effect.ts";
import { STOP, UNKNOWN } from "./translate.ts";

export interface ProteinChange {
  readonly kind: Effect["kind"];
  readonly reason?: string;
  readonly residues?: Replacement;
}

/**
 * Residues of the reference and those that replace them. If the protein's end changes, both run to
 * their ends.
 */
export interface Replacement {
  /** The number of reference residues before it. */
  readonly index: number;
  readonly from: string;
  readonly to: string;
}

/** More new residues than this are given by their number, as in `insX[45]`. */
const MAX_LISTED_RESIDUES = 30;

/** An effect that cannot be determined, with the reason. */
export function unknown(reason: string): ProteinChange {
  return { kind: "unknown", reason };
}

/**
 * Drops the residues that both sides begin with. HGVS notation starts at the first residue that
 * differs.
 */
export function trimStart({ index, from, to }: Replacement): Replacement {
  let same = 0;
  while (same < from.length && from[same] === to[same]) same++;
  return { index: index + same, from: from.slice(same), to: to.slice(same) };
}

/**
 * Drops the residues that both sides end with. After `trimStart`, this leaves only the residues
 * that an in-frame change alters.
 */
export function trimEnd({ index, from, to }: Replacement): Replacement {
  let same = 0;
  while (same < from.length && from.at(-1 - same) === to.at(-1 - same)) same++;
  return { index, from: from.slice(0, from.length - same), to: to.slice(0, to.length - same) };
}

/**
 * The HGVS notation of a change of the reference's `protein`, as in `Y66H`, `H69_V70del` or
 * `H40Mfs*12`. A mature peptide is numbered from its own first residue, which has `skipped`
 * residues of the protein before it. Undefined if the change has no residues to name there.
 */
export function notationOf(
  { kind, residues }: ProteinChange,
  protein: string,
  skipped = 0,
): string | undefined {
  if (residues === undefined || residues.index - Number(residues.from === "") < skipped) return;
  const { index, from, to } = residues;
  // A CDS without a stop codon may change only past its last residue.
  if (index >= protein.length) return;
  const named = (at: number): string => `${protein[at]}${at + 1 - skipped}`;
  const isEndKnown = to.endsWith(STOP) && !to.includes(UNKNOWN);
  if (kind === "frameshift" && to !== STOP) {
    return `${named(index)}${to.slice(0, 1)}fs*${isEndKnown ? to.length : UNKNOWN}`;
  }
  if (kind === "stop lost" && from === STOP) {
    return `${named(index)}${to.slice(0, 1)}ext*${isEndKnown ? to.length - 1 : UNKNOWN}`;
  }
  const count = kind === "stop gained" || kind === "frameshift" ? 1 : from.length;
  if (count === 0) return `${named(index - 1)}_${named(index)}ins${formatInserted(to)}`;
  if (count === 1 && to.length === 1) return named(index) + to;
  const range = count === 1 ? named(index) : `${named(index)}_${named(index + count - 1)}`;
  return from === to
    ? `${range}=`
    : to === ""
    ? `${range}del`
    : `${range}delins${formatInserted(to)}`;
}

/** Inserted residues as HGVS writes them: in full, or by their number if there are many. */
function formatInserted(residues: string): string {
  const stop = residues.endsWith(STOP) ? STOP : "";
  const count = residues.length - stop.length;
  return count > MAX_LISTED_RESIDUES ? `X[${count}]${stop}` : residues;
}
