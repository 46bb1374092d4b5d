import type { Interval } from "../sequence.ts";

/** One oligonucleotide of an amplicon scheme. */
export interface Primer {
  readonly name: string;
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

/** An alignment may run this far past a primer, on chance matches of a tail or a barcode. */
const OVERRUN = 12;
/** No site is longer, which bounds the search for the sites at a position. */
export const MAX_SITE_BASES = 60;

/**
 * The primer in which a fragment ends, if any. `edge` is the fragment's start, or its end if
 * `isRightEnd`. Of overlapping alternative primers, the one that reaches furthest inwards is taken.
 */
export function primerAtEnd(
  sites: readonly PrimerSite[],
  edge: number,
  isRightEnd: boolean,
): PrimerSite | undefined {
  let index = 0;
  for (let high = sites.length; index < high;) {
    const middle = index + high >> 1;
    if (sites[middle].start >= edge - MAX_SITE_BASES - OVERRUN) high = middle;
    else index = middle + 1;
  }
  let found: PrimerSite | undefined;
  for (; index < sites.length && sites[index].start <= edge + OVERRUN; index++) {
    const site = sites[index];
    if (site.isReverse !== isRightEnd) continue;
    if (isRightEnd) {
      if (edge > site.start && edge <= site.end + OVERRUN) found ??= site;
    } else if (edge < site.end && site.end > (found?.end ?? 0)) found = site;
  }
  return found;
}
