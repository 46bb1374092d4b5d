/**
 * A draft is the working sequence of one genome. It starts as a copy of a reference, and each round
 * of `consensus` edits it to agree better with the reads. To lift a position is to convert it from
 * the coordinates before a set of edits to those after, as in a liftover.
 *
 * The panel is the set of reference sequences. An extension is sequence assembled beyond an end of
 * the reference.
 */

import { KmerFilter } from "./alignment/kmer_filter.ts";
import type { PrimerSite } from "./primers/primer.ts";
import { commonEnds, concatenate, firstEndingAfter, type Interval } from "./sequence.ts";

/** A site that edits leave shorter than this, half of the shortest primer, counts as deleted. */
const MIN_SITE_BASES = 6;

/** Replaces an interval of a draft with other bases. */
export interface Edit extends Interval {
  readonly bases: Uint8Array;
}

/** What a set of edits did to a draft. */
export interface Revision {
  /** The replaced intervals, in the old coordinates. */
  readonly edits: readonly Edit[];
  /** The new sequence at each edit, with enough context to hold every new k-mer. */
  readonly newSequences: readonly Uint8Array[];
  /** The new coordinate of an old position. */
  lift(position: number): number;
}

/**
 * Where no reads align, a draft keeps the reference's bases. They are placeholders, and are never
 * called.
 */
export class Draft {
  /** The index in the panel of the reference that it is compared with. */
  reference: number;
  bases: Uint8Array;
  /** The part that corresponds to the reference. The rest is extension. */
  referenceSpan: Interval;
  /** Sorted by their start. */
  primerSites: PrimerSite[] = [];

  constructor(reference: number, bases: Uint8Array) {
    this.reference = reference;
    this.bases = bases;
    this.referenceSpan = { start: 0, end: bases.length };
  }

  /**
   * Applies disjoint edits, and carries the reference's ends and the primer sites along. The draft
   * is modified in place. The result lets the caller move the reads' alignments too, and find those
   * to realign.
   */
  revise(unsorted: readonly Edit[]): Revision {
    const edits = unsorted.toSorted((a, b) => a.start - b.start || a.end - b.end);
    const parts: Uint8Array[] = [];
    /** The change of length that the edits before each one make, and last that of all. */
    const shifts = [0];
    edits.forEach(({ start, end, bases }, i) => {
      parts.push(this.bases.subarray(edits[i - 1]?.end ?? 0, start), bases);
      shifts.push(shifts[i] + bases.length - (end - start));
    });
    this.bases = concatenate([...parts, this.bases.subarray(edits.at(-1)?.end ?? 0)]);

    // A position within an edit keeps its offset there, up to the end of the new bases.
    const lift = (position: number): number => {
      const index = firstEndingAfter(edits, position);
      const edit = edits[index];
      const kept = edit ? Math.min(position, edit.start + edit.bases.length) : position;
      return kept + shifts[index];
    };
    // The last base is lifted, and not the end, so that an insertion after it stays outside.
    const liftInterval = ({ start, end }: Interval): Interval => ({
      start: lift(start),
      end: Math.min(this.bases.length, lift(end - 1) + 1),
    });
    this.referenceSpan = liftInterval(this.referenceSpan);
    this.primerSites = this.primerSites.map((site) => ({ ...site, ...liftInterval(site) }))
      .filter(({ start, end }) => end - start >= MIN_SITE_BASES);
    const newSequences = edits.map(({ start, bases }, i) =>
      this.bases.subarray(
        Math.max(0, start + shifts[i] - KmerFilter.CONTEXT),
        start + shifts[i] + bases.length + KmerFilter.CONTEXT,
      )
    );
    return { edits, newSequences, lift };
  }

  /**
   * The smallest edit that puts `bases` in place of an interval. Undefined if nothing would change.
   * The bases that both share at their ends are left out, so that fewer reads need realigning.
   */
  editFor({ start, end }: Interval, bases: Uint8Array): Edit | undefined {
    const { prefix, suffix } = commonEnds(this.bases.subarray(start, end), bases);
    if (bases.length === end - start && prefix + suffix === bases.length) return;
    return {
      start: start + prefix,
      end: end - suffix,
      bases: bases.subarray(prefix, bases.length - suffix),
    };
  }
}
