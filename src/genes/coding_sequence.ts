/**
 * A coding sequence (CDS) as the reference has it: its exons, its bases and its protein.
 *
 * The sample's version of the gene is compared with this. A feature's `parts` are its ranges on the
 * reference, and its phase is the number of bases before its first whole codon. A junction is a
 * splice site or a ribosomal slippage site.
 */

import { type GeneticCode, geneticCodeOf, STANDARD_CODE } from "../model/sequence/genetic_codes.ts";
import { CODON } from "../model/hsp.ts";
import type { Feature } from "../model/reference.ts";
import {
  type Exon,
  exonsOf,
  type Junction,
  junctionsOf,
  offsetOf,
  sliceParts,
  totalLength,
} from "./exons.ts";
import type { AnnotatedSequence } from "./sample.ts";
import { onStrand, STOP, translate } from "./translate.ts";

export interface CodingSequence {
  /** Without the incomplete codons at its ends. */
  readonly exons: readonly Exon[];
  readonly junctions: readonly Junction[];
  readonly code: GeneticCode;
  /** The joined exons, and then `polyA`. */
  readonly bases: string;
  /** The A that polyadenylation adds to complete the stop codon, as in many mitochondrial genes. */
  readonly polyA: string;
  /** With its stop, if it has one. */
  readonly protein: string;
  /** The codons that can take the place of its start codon. Empty if it has none. */
  readonly starts: readonly string[];
  /** By index, the residues that the genetic code alone does not give. */
  readonly exceptions: ReadonlyMap<number, string>;
  /** Why it cannot be translated. */
  readonly problem: string | undefined;
}

/** NCBI's translation table for bacteria, archaea and plastids. */
const BACTERIAL_CODE = 11;

/**
 * Joins and translates the exons of a feature, with its phase, genetic code and `transl_except`. An
 * unknown genetic code is replaced by the standard one. `finalStops` are codons that are a stop
 * only at the end of a gene.
 */
export function codingSequenceOf(feature: Feature, reference: AnnotatedSequence): CodingSequence {
  const { parts, phase = 0, geneticCode = STANDARD_CODE, codonExceptions = [] } = feature;
  const code = geneticCodeOf(geneticCode) ?? geneticCodeOf(STANDARD_CODE)!;
  const length = Math.max(0, totalLength(parts) - phase);
  const wholeCodons = Math.floor(length / CODON);
  const phased = exonsOf(sliceParts(parts, phase, Infinity));
  const exceptions = new Map<number, string>();
  for (const { position, residue } of codonExceptions) {
    const index = (offsetOf(phased, position) ?? NaN) / CODON;
    if (Number.isInteger(index)) exceptions.set(index, residue);
  }
  const polyA = exceptions.get(wholeCodons) === STOP ? "A".repeat(CODON - length % CODON) : "";
  const exons = polyA ? phased : exonsOf(sliceParts(phased, 0, CODON * wholeCodons));
  const bases =
    exons.map(({ start, end, reverse }) => onStrand(reference.bases(start, end), reverse)).join(
      "",
    ) + polyA;
  if (feature.type === "CDS" && code.finalStops.includes(bases.slice(-CODON))) {
    exceptions.set(bases.length / CODON - 1, STOP);
  }
  // The translation before an alternative start codon is read as M.
  const plain = translate(bases, code, exceptions);
  const starts = startsOf(feature, code, bases.slice(0, CODON), plain);
  const protein = starts.length > 0 ? `M${plain.slice(1)}` : plain;
  return {
    exons,
    junctions: junctionsOf(exons, reference.length),
    code,
    bases,
    polyA,
    protein,
    starts,
    exceptions,
    problem: feature.problem ?? problemOf(feature, protein),
  };
}

/**
 * Whether the reference's CDS ends in a stop codon. One that is partial at its 3' end does not.
 * Only a CDS with a stop codon can lose it, and be translated beyond its end.
 */
export function hasStop({ protein }: CodingSequence): boolean {
  return protein.endsWith(STOP);
}

/**
 * The number of residues, without the stop. It is the protein length that is reported for a gene.
 */
export function proteinLength(protein: string): number {
  return protein.length - Number(protein.endsWith(STOP));
}

/**
 * The codons that would still start this CDS in the sample, given its `first` codon in the
 * reference. Empty if the feature has no start codon. That is so for any type but CDS, for a
 * non-zero phase, and for an incomplete 5' end (`lacksStart`).
 */
function startsOf(
  { type, phase, lacksStart, geneticCode, translation }: Feature,
  code: GeneticCode,
  first: string,
  protein: string,
): readonly string[] {
  if (type !== "CDS" || phase || lacksStart) return [];
  // Eukaryotes start at the standard code's CTG and TTG too rarely for these to replace an ATG.
  if (first === "ATG" && (geneticCode ?? STANDARD_CODE) === STANDARD_CODE) return [first];
  // The GFF3 of many bacterial annotations states no table.
  const { starts } = geneticCode === undefined && protein.endsWith(STOP)
    ? geneticCodeOf(BACTERIAL_CODE)!
    : code;
  if (starts.includes(first)) return starts;
  // `transl_except` or RNA editing can make any codon the start.
  return (translation ?? protein).startsWith("M") ? [first, ...starts] : [];
}

/**
 * Why the reference's own translation cannot be trusted, if it cannot. `translation` is the
 * annotated protein. Its first residue is not compared, since a start codon may be read as M.
 */
function problemOf({ translation }: Feature, protein: string): string | undefined {
  const residues = protein.slice(0, proteinLength(protein));
  if (residues === "") return "it has no whole codon";
  const stop = residues.indexOf(STOP);
  if (stop >= 0) return `its reference sequence has a stop at codon ${stop + 1}`;
  if (translation !== undefined && translation.slice(1) !== residues.slice(1)) {
    return "its annotated protein differs from the translation of its bases";
  }
}
