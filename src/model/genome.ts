/** The result of `consensus`, from which all of its outputs derive. Positions count from 1. */

import type { AnnotatedChange, Effect, GeneVerdict } from "./effect.ts";

export interface Consensus {
  /** The name given with `--sample`. */
  readonly sample: string | undefined;
  readonly rounds: number;
  readonly genomes: readonly Genome[];
}

/** Why a position is N. */
export const UNKNOWN_REASONS = [
  "low depth",
  "low quality",
  "primer only",
  "tie",
  "strands disagree",
  "homopolymer length",
  "repeat",
  "unresolved",
] as const;

export type UnknownReason = typeof UNKNOWN_REASONS[number];

/** A stretch of a genome. `end` is included. */
export interface Stretch {
  readonly start: number;
  readonly end: number;
}

/**
 * One sequence of the sample. Positions are its own, unless they are said to be the reference's.
 */
export interface Genome {
  /** Its name in the FASTA file. */
  readonly name: string;
  /** The name and the length of the nearest reference. */
  readonly reference: string;
  readonly referenceLength: number;
  readonly length: number;
  /** The percentage of identical columns in its alignment with the reference, N aside. */
  readonly identity: number;
  /** The percentage of the reference's positions at which the sample's sequence is known. */
  readonly completeness: number;
  readonly meanDepth: number;
  /** The first and the last position of each run of N. */
  readonly unknownStretches: readonly (readonly [number, number])[];
  /** The same runs, divided by their reasons. */
  readonly unknownReasons: readonly (Stretch & { readonly reason: UnknownReason })[];
  /** In the positions of the reference. */
  readonly differences: readonly AnnotatedChange[];
  readonly mixedSites: readonly MixedSite[];
  readonly amplicons: readonly Amplicon[];
  /** Junctions that many reads have but the genome lacks, as from a defective genome. */
  readonly junctions: readonly Junction[];
  /** Tandem repeats whose copy number no read or pair confirms. */
  readonly unspannedRepeats: readonly Stretch[];
  /** In the positions of the reference. */
  readonly genes: readonly GeneVerdict[];
  /** The data that `--stats` leaves out because of their size. */
  readonly detail: GenomeDetail;
}

export interface GenomeDetail {
  readonly bases: string;
  /** Whether reads join its end to its start. */
  readonly isCircle: boolean;
  /** The depth at each position. */
  readonly depths: Float32Array;
  readonly primerSites: readonly (Stretch & { readonly isReverse: boolean })[];
  /** The records of the VCF file, in order. */
  readonly variants: readonly Variant[];
}

/** A place where a second allele has at least a fifth of the reads. Either allele may be empty. */
export interface MixedSite {
  /** Of the first base of `major`, or of the base before an insertion. */
  readonly position: number;
  readonly major: string;
  readonly minor: string;
  readonly minorShare: number;
  readonly depth: number;
}

/** From the start of its forward primer to the end of its reverse primer. */
export interface Amplicon extends Stretch {
  readonly name: string;
  /** The median depth of the bases that no other amplicon has. */
  readonly depth: number;
  /** Whether that is below the minimum depth. */
  readonly hasFailed: boolean;
}

export interface Junction {
  /** The last base before the join, and the first after it. */
  readonly from: number;
  readonly to: number;
  /** Whether the reads change strand there. */
  readonly isInverted: boolean;
  readonly reads: number;
  /** Their share of the reads at that place. */
  readonly share: number;
}

/** A difference from the reference as VCF writes it: left-aligned, and with no empty allele. */
export interface Variant {
  readonly position: number;
  readonly reference: string;
  readonly alternative: string;
  /** Whether it is the second allele of a mixed site, and so not in the genome. */
  readonly isMinor: boolean;
  readonly depth: number;
  readonly share: number;
  readonly effects: readonly Effect[];
}

/** The number of N in a genome. The summary, the FASTA description and the report all state it. */
export function unknownBases({ unknownStretches }: Genome): number {
  return unknownStretches.reduce((sum, [first, last]) => sum + last - first + 1, 0);
}

/** A genome for the `--stats` JSON: without `detail`, whose per-base data would be too large. */
export function statsOfGenome({ detail: _, ...stats }: Genome): Omit<Genome, "detail"> {
  return stats;
}
