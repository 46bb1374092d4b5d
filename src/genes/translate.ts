/** Translation of bases that may hold IUPAC codes. */

import { decodeText, encodeText } from "../model/util/ascii.ts";
import type { GeneticCode } from "../model/sequence/genetic_codes.ts";
import { CODON } from "../model/hsp.ts";
import { reverseComplement } from "../model/sequence/nucleotides.ts";

export const STOP = "*";
/** A codon that is one of several residues, none of which is a stop. */
export const AMBIGUOUS = "X";
/** A codon that has an N, or that may or may not be a stop. */
export const UNKNOWN = "?";

const IUPAC: Readonly<Record<string, string>> = {
  R: "AG",
  Y: "CT",
  K: "GT",
  M: "AC",
  S: "CG",
  W: "AT",
  B: "CGT",
  D: "AGT",
  H: "ACT",
  V: "ACG",
  N: "ACGT",
};

/** All codons of A, C, G and T that a codon with IUPAC codes stands for. */
export function expandCodon(codon: string): string[] {
  return [...codon].reduce(
    (heads, base) => heads.flatMap((head) => [...IUPAC[base] ?? base].map((one) => head + one)),
    [""],
  );
}

/** The distinct residues that a codon with IUPAC codes may encode. */
export function possibleResidues(codon: string, code: GeneticCode): string[] {
  return [...new Set(expandCodon(codon).map((one) => code.residues.get(one) ?? UNKNOWN))];
}

/**
 * Translates all whole codons, through any stop. `fixed` overrides the residues at some indexes.
 * They are those that the genetic code alone does not give, such as the M of an alternative start
 * codon or a `transl_except`.
 */
export function translate(
  bases: string,
  code: GeneticCode,
  fixed?: ReadonlyMap<number, string>,
): string {
  const residues = new Uint8Array(Math.floor(bases.length / CODON));
  for (let index = 0; index < residues.length; index++) {
    const codon = bases.slice(CODON * index, CODON * (index + 1));
    residues[index] = (code.residues.get(codon) ?? ambiguousResidue(codon, code)).charCodeAt(0);
  }
  for (const [index, residue] of fixed ?? []) residues[index] = residue.charCodeAt(0);
  return decodeText(residues);
}

/**
 * The residue of a codon with IUPAC codes, if all of its readings agree. Otherwise `AMBIGUOUS` or
 * `UNKNOWN`.
 */
function ambiguousResidue(codon: string, code: GeneticCode): string {
  if (codon.includes("N")) return UNKNOWN;
  const residues = possibleResidues(codon, code);
  return residues.length === 1 ? residues[0] : residues.includes(STOP) ? UNKNOWN : AMBIGUOUS;
}

/**
 * Bases of the plus strand, as they are read on the given strand. A gene on the minus strand
 * (`reverse`) is translated from their reverse complement.
 */
export function onStrand(bases: string, reverse: boolean): string {
  return reverse ? decodeText(reverseComplement(encodeText(bases))) : bases;
}
