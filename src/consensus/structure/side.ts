/** Direction-independent access to a draft, the working sequence of a genome. */

import type { Draft, Edit } from "../draft.ts";
import { type Interval, reverseComplementOf } from "../sequence.ts";

/**
 * A view of a draft, either forward or as its reverse complement. Reads that are soft-clipped on
 * the left are handled in the reverse view, so the code for structural changes is written only for
 * clips on the right.
 */
export class Side {
  readonly draft: Draft;
  readonly isReverse: boolean;
  readonly length: number;

  constructor(draft: Draft, isReverse: boolean) {
    this.draft = draft;
    this.isReverse = isReverse;
    this.length = draft.bases.length;
  }

  /** Converts a boundary between two bases, from the draft to this side or back. */
  boundary(position: number): number {
    return this.isReverse ? this.length - position : position;
  }

  /** Converts an interval, from the draft to this side or back. */
  interval({ start, end }: Interval): Interval {
    return this.isReverse ? { start: this.length - end, end: this.length - start } : { start, end };
  }

  /** The value at a position of this side, from an array by position of the draft. 0 outside it. */
  valueAt(values: ArrayLike<number>, position: number): number {
    if (position < 0 || position >= this.length) return 0;
    return values[this.isReverse ? this.length - 1 - position : position];
  }

  /** The bases of an interval of this side, reverse-complemented in the reverse view. */
  bases(interval: Interval): Uint8Array {
    const { start, end } = this.interval(interval);
    return this.#oriented(this.draft.bases.subarray(start, end));
  }

  /** The edit of the draft that replaces an interval of this side: none if that changes nothing. */
  edits(interval: Interval, bases: Uint8Array): Edit[] {
    const edit = this.draft.editFor(this.interval(interval), this.#oriented(bases));
    return edit ? [edit] : [];
  }

  #oriented(bases: Uint8Array): Uint8Array {
    return this.isReverse ? reverseComplementOf(bases) : bases;
  }
}
