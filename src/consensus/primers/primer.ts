/**
 * The types of amplicon primers and their sites. A draft is the working sequence of a genome.
 */

import type { Interval } from "../sequence.ts";

/** One oligonucleotide of an amplicon scheme. */
export interface Primer {
  readonly name: string;
  /** Its line in the primer file. */
  readonly line: number;
  /** The name of its amplicon, if the names of the scheme state one. */
  readonly amplicon?: string;
  /** From 5' to 3', in upper case, with IUPAC codes. Missing if a BED file gives only its place. */
  readonly bases: string | undefined;
  /** Its place, where a BED file gives one. */
  readonly place?: Interval & { readonly sequence: string; readonly isReverse: boolean };
}

/** Where a primer binds on a draft. A reverse primer makes the right end of its amplicon. */
export interface PrimerSite extends Interval {
  readonly primer: Primer;
  readonly isReverse: boolean;
}
