/**
 * Finds the primer at an end of a fragment, both for calling bases and for clipping alignments.
 *
 * A fragment is the sequenced molecule that a read or a pair spans. In amplicon sequencing its ends
 * are primer sequence, which says nothing about the sample.
 */

/** A primer's binding site, 0-based and half-open. A reverse primer is an amplicon's right end. */
export interface PrimerInterval {
  readonly start: number;
  readonly end: number;
  readonly isReverse: boolean;
}

/** An alignment may run this far past a primer, on chance matches of a tail or a barcode. */
const MAX_OVERRUN = 12;
/** No site is longer, which bounds the search for the sites at a position. */
export const MAX_SITE_BASES = 60;

/**
 * The primer in which a fragment ends, if any. `edge` is the fragment's start, or its end if
 * `isRightEnd`. Of overlapping alternative primers, the one that reaches furthest inwards is taken.
 * `sites` must be sorted by start.
 */
export function primerAtEnd<Site extends PrimerInterval>(
  sites: readonly Site[],
  edge: number,
  isRightEnd: boolean,
): Site | undefined {
  let index = 0;
  for (let high = sites.length; index < high;) {
    const middle = index + high >> 1;
    if (sites[middle].start >= edge - MAX_SITE_BASES - MAX_OVERRUN) high = middle;
    else index = middle + 1;
  }
  let found: Site | undefined;
  for (; index < sites.length && sites[index].start <= edge + MAX_OVERRUN; index++) {
    const site = sites[index];
    if (site.isReverse !== isRightEnd) continue;
    if (isRightEnd) {
      if (edge > site.start && edge <= site.end + MAX_OVERRUN) found ??= site;
    } else if (edge < site.end && site.end > (found?.end ?? 0)) found = site;
  }
  return found;
}
