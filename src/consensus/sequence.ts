/** Small operations on upper-case sequences and on intervals of them. */

import { IS_ACGT, N, reverseComplement } from "../model/sequence/nucleotides.ts";
import { allocateBytes, copyBytes } from "../model/util/slab.ts";

/** Positions count from 0, and `end` is excluded. */
export interface Interval {
  readonly start: number;
  readonly end: number;
}

/**
 * The number of shared positions: 0 for intervals that touch, and minus the gap for those apart.
 */
export function overlapLength(a: Interval, b: Interval): number {
  return Math.min(a.end, b.end) - Math.max(a.start, b.start);
}

/** The union of the intervals, in order. Those within `slack` of each other are joined. */
export function mergeIntervals(intervals: readonly Interval[], slack = 0): Interval[] {
  const merged: { start: number; end: number }[] = [];
  for (const { start, end } of intervals.toSorted((a, b) => a.start - b.start)) {
    const last = merged.at(-1);
    if (last && start <= last.end + slack) last.end = Math.max(last.end, end);
    else merged.push({ start, end });
  }
  return merged;
}

/** The maximal intervals of the positions below `length` at which `holds` is true. */
export function runsWhere(length: number, holds: (position: number) => boolean): Interval[] {
  const runs: Interval[] = [];
  for (let start = 0, end = 0; start < length; start = ++end) {
    while (end < length && holds(end)) end++;
    if (end > start) runs.push({ start, end });
  }
  return runs;
}

/** The index of the first interval that ends after `position`. They must be sorted and disjoint. */
export function firstEndingAfter(intervals: readonly Interval[], position: number): number {
  let low = 0;
  for (let high = intervals.length; low < high;) {
    const middle = low + high >> 1;
    if (intervals[middle].end > position) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Whether `interval` overlaps one of the sorted, disjoint `intervals`. */
export function overlapsAny(intervals: readonly Interval[], { start, end }: Interval): boolean {
  const index = firstEndingAfter(intervals, start);
  return index < intervals.length && intervals[index].start < end;
}

/** The reverse complement as a copy, whereas `reverseComplement` works in place. */
export function reverseComplementOf(bases: Uint8Array): Uint8Array {
  return reverseComplement(copyBytes(bases));
}

export function concatenate(parts: readonly Uint8Array[]): Uint8Array {
  const whole = allocateBytes(parts.reduce((sum, { length }) => sum + length, 0));
  parts.reduce((offset, part) => (whole.set(part, offset), offset + part.length), 0);
  return whole;
}

/**
 * Replaces ambiguity codes with N, in place. A reference is converted so before `consensus`
 * corrects it with the reads.
 */
export function withoutAmbiguity(bases: Uint8Array): Uint8Array {
  for (let i = 0; i < bases.length; i++) if (!IS_ACGT[bases[i]]) bases[i] = N;
  return bases;
}

/**
 * The lengths of the common suffix and, in what remains, of the common prefix. What lies between
 * them is the difference of the two. Taking the suffix first left-aligns an indel in a repeat.
 */
export function commonEnds<Letter>(
  a: ArrayLike<Letter>,
  b: ArrayLike<Letter>,
): { prefix: number; suffix: number } {
  const shorter = Math.min(a.length, b.length);
  let [prefix, suffix] = [0, 0];
  while (suffix < shorter && a[a.length - 1 - suffix] === b[b.length - 1 - suffix]) suffix++;
  while (prefix < shorter - suffix && a[prefix] === b[prefix]) prefix++;
  return { prefix, suffix };
}
