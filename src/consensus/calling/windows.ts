/**
 * Finds windows: short intervals of a draft (the working sequence) where the reads differ from it
 * or from each other. Alleles are compared over a whole window, because reads can align one indel
 * or cluster of differences in several ways. A share is a fraction of the reads at a position.
 *
 * A pileup's `usable` is its depth in bases of sufficient quality. The weight of an indel is the
 * number of input fragments that its read represents after downsampling.
 */

import { median } from "../../model/util/median.ts";
import { encodeText } from "../../model/util/ascii.ts";
import type { Edit } from "../draft.ts";
import { firstEndingAfter, type Interval, mergeIntervals, overlapsAny } from "../sequence.ts";
import { DELETED, type DraftPileup, INSERTED_BEFORE } from "./pileup.ts";

/** A stretch of the draft whose alleles are compared whole. */
export interface Window extends Interval {
  /** A read spans the window if it also aligns over this many bases on each side. */
  readonly flank: number;
  /** The smaller windows to fall back on where too few reads span this one. */
  readonly parts: readonly Window[];
  /** Restricts its alleles to those with a long indel, or to those without one. */
  readonly only?: "long" | "short";
}

/**
 * The share of a difference that opens a window. It is just under the 20% of a mixed site, since
 * reads that differ near their end are clipped.
 */
const MIN_OPENING_SHARE = 0.18;
/** Bases that each have this share are in the same reads, so they need no window. */
const DOMINANT_SHARE = 0.85;
/** Bases of the draft that are compared on each side of a window. */
export const CONTEXT = 3;
/** A read that ends within the flank may be clipped if it differs, so it would favour the draft. */
const FLANK = { substitution: 2, indel: 5, longIndel: 15 };
/** Sites are joined into one window up to this length. Reads differ too much over a longer one. */
const MAX_CLUSTER_BASES = 40;
/**
 * Only the reads that span a repeat can show a long indel in it, which may be few of those there.
 */
const MIN_LONG_INDEL_SHARE = 0.05;
/** The longest repeat unit of a microsatellite. */
const MAX_SHORT_PERIOD = 6;
const LETTERS = encodeText("ACGT");
/**
 * The slack with which `mergeWindows` merges windows that overlap, but not those that only touch.
 */
const ONLY_OVERLAPPING = -1;

/**
 * The windows of a draft, in order, and the substitutions outside them that nearly all reads have.
 * `repeats` are its tandem repeats. A position with fewer than `minDepth` reads is left as it is.
 */
export function findWindows(
  pileup: DraftPileup,
  repeats: () => readonly Interval[],
  minDepth: number,
): { windows: Window[]; substitutions: Edit[] } {
  const { bases, usable } = pileup;
  const sites: Window[] = [];
  const dominant: Edit[] = [];
  for (let start = 0; start < bases.length; start++) {
    if (usable[start] < minDepth) continue;
    const code = pileup.commonestSubstitution(start);
    const substituted = pileup.share(start, code);
    const indel = Math.max(pileup.share(start, DELETED), pileup.share(start, INSERTED_BEFORE));
    if (indel >= MIN_OPENING_SHARE) {
      sites.push({ start, end: shortRepeatEnd(bases, start), flank: FLANK.indel, parts: [] });
    }
    if (substituted >= DOMINANT_SHARE) {
      dominant.push({ start, end: start + 1, bases: LETTERS.subarray(code, code + 1) });
    } else if (substituted >= MIN_OPENING_SHARE) {
      sites.push({ start, end: start + 1, flank: 0, parts: [] });
    }
  }
  // Sites are joined if their contexts would overlap, since their alleles would then share bases.
  const clusters = mergeWindows(
    mergeWindows(sites, ONLY_OVERLAPPING, Infinity, false),
    2 * CONTEXT - 1,
    MAX_CLUSTER_BASES,
    true,
  );
  const windows = mergeWindows(
    [...longIndelWindows(pileup, repeats, minDepth), ...clusters],
    ONLY_OVERLAPPING,
    Infinity,
    true,
  )
    .map((window) =>
      // A window of substitutions gains a flank, and falls back on its parts or itself without one.
      window.flank > 0 ? window : {
        ...window,
        flank: FLANK.substitution,
        parts: window.parts.length > 0 ? window.parts : [window],
      }
    );
  return { windows, substitutions: dominant.filter((edit) => !overlapsAny(windows, edit)) };
}

/**
 * Whether a window was opened for a long indel. Only such windows have the longest flank. Their
 * edits take priority over those inferred from clipped reads.
 */
export function isLongIndel({ flank }: Window): boolean {
  return flank === FLANK.longIndel;
}

/**
 * Merges windows within `slack` bases of each other, up to `maxLength`. With `keepsParts`, a merged
 * window keeps its members, other than long indels, as its parts.
 */
function mergeWindows(
  windows: readonly Window[],
  slack: number,
  maxLength: number,
  keepsParts: boolean,
): Window[] {
  const groups: { start: number; end: number; members: Window[] }[] = [];
  for (const window of windows.toSorted((a, b) => a.start - b.start)) {
    const last = groups.at(-1);
    if (last && window.start <= last.end + slack && window.end - last.start <= maxLength) {
      last.end = Math.max(last.end, window.end);
      last.members.push(window);
    } else groups.push({ start: window.start, end: window.end, members: [window] });
  }
  return groups.map(({ start, end, members }) =>
    members.length === 1 ? members[0] : {
      start,
      end,
      flank: Math.max(...members.map(({ flank }) => flank)),
      parts: keepsParts ? members.filter((member) => !isLongIndel(member)) : [],
    }
  );
}

/**
 * The end of the homopolymer or microsatellite that starts at `start`, in which an indel can slide.
 * A repeat needs two whole copies; without one, the result is `start + 1`.
 */
function shortRepeatEnd(bases: Uint8Array, start: number): number {
  let furthest = start + 1;
  for (let period = 1; period <= MAX_SHORT_PERIOD; period++) {
    let end = start + period;
    while (end < bases.length && bases[end] === bases[end - period]) end++;
    if (end - start >= 2 * period) furthest = Math.max(furthest, end);
  }
  return furthest;
}

/**
 * The windows for indels too long to be read errors, where several reads have one. Each covers the
 * whole tandem repeat around the indel, since only reads that span it show its length.
 */
function longIndelWindows(
  pileup: DraftPileup,
  repeats: () => readonly Interval[],
  minDepth: number,
): Window[] {
  if (pileup.longIndels.length < minDepth) return [];
  const arrays = repeats();
  const widened = pileup.longIndels.map((indel) => {
    const array = arrays[firstEndingAfter(arrays, indel.start - 1)];
    return array && array.start <= indel.end
      ? { ...indel, start: Math.min(array.start, indel.start), end: Math.max(array.end, indel.end) }
      : indel;
  });
  // In a duplication, each noisy read has its insertion wherever its errors happen to put it.
  const clusters = mergeIntervals(
    widened.map(({ start, end, length }) => ({ start, end: Math.max(end, start + length) })),
  );
  const members = Map.groupBy(widened, ({ start }) => clusters[firstEndingAfter(clusters, start)]);
  return [...members.values()].flatMap((indels) => {
    // Only indels within a fifth of the median length count, so that a stray read does not widen
    // the window.
    const usual = median(indels.map(({ length }) => length));
    const alike = indels.filter(({ length }) => Math.abs(length - usual) <= usual / 5);
    const start = alike.reduce((least, indel) => Math.min(least, indel.start), Infinity);
    const end = alike.reduce((most, indel) => Math.max(most, indel.end), 0);
    const weight = indels.reduce((sum, indel) => sum + indel.weight, 0);
    const isFrequent = indels.length >= minDepth &&
      weight >= MIN_LONG_INDEL_SHARE * pileup.depth[start];
    return isFrequent ? [{ start, end, flank: FLANK.longIndel, parts: [] }] : [];
  });
}
