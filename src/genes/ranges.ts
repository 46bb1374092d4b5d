/**
 * Ranges of the reference, and the changes that touch them. Positions count from 1.
 *
 * A change replaces the reference's bases `from` with the sample's bases `to`. An insertion has an
 * empty `from`, and its position is that of the base before it.
 */

import type { Change } from "../model/effect.ts";

export interface Range {
  readonly start: number;
  /** Included. */
  readonly end: number;
}

/** The last base that a change replaces. For an insertion, the base before it. */
export function lastPosition({ position, from }: Change): number {
  return position + Math.max(0, from.length - 1);
}

/**
 * Whether a change alters a range. An insertion does so only if it lies between two of its bases.
 */
export function touches(change: Change, { start, end }: Range): boolean {
  return lastPosition(change) >= start && change.position + Number(change.from === "") <= end;
}

/**
 * Whether a change replaces every base of a range. It detects a gene that is deleted or replaced as
 * a whole.
 */
export function covers({ position, from }: Change, { start, end }: Range): boolean {
  return position <= start && end < position + from.length;
}

/** Whether a change adds or removes bases, and so may shift a reading frame. */
export function changesLength({ from, to }: Change): boolean {
  return from.length !== to.length;
}

/**
 * The index of the first item that passes a test which all later items pass too. It is a binary
 * search, used to find the changes and unknown ranges at a position.
 */
export function firstPassing<Item>(
  items: readonly Item[],
  passes: (item: Item) => boolean,
): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = low + high >>> 1;
    if (passes(items[middle])) high = middle;
    else low = middle + 1;
  }
  return low;
}
