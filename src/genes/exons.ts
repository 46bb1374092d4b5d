/**
 * The layout of a coding sequence on the reference.
 *
 * It tells which changes (substitutions and indels) affect a gene, and at which coding base. The
 * parts of a feature are its ranges, from 5' to 3'. Positions count from 1 and include both ends,
 * whereas offsets count coding bases from 0. A change with an empty `from` is an insertion.
 */

import type { Change } from "../model/effect.ts";
import type { FeaturePart } from "../model/reference.ts";
import { type Range, touches } from "./ranges.ts";

export interface Exon extends FeaturePart {
  /** The number of coding bases before it. */
  readonly offset: number;
  /** An insertion belongs to the exon if it touches this range, which may include either edge. */
  readonly reach: Range;
}

/** Bases outside the codons, or read twice, on which the joining of two exons depends. */
export interface Junction extends Range {
  readonly kind: "splice site" | "slippage site";
  /** The number of coding bases before it. */
  readonly offset: number;
}

/** The GT and the AG of an intron. */
const SPLICE_SITE_BASES = 2;
/** A shorter gap between two parts is a ribosomal slippage site or an editing site. */
const MIN_INTRON = 10;

export function lengthOf({ start, end }: Range): number {
  return end - start + 1;
}

/**
 * The number of bases in the joined parts, such as the length of a coding sequence without introns.
 */
export function totalLength(parts: readonly Range[]): number {
  return parts.reduce((sum, part) => sum + lengthOf(part), 0);
}

/**
 * The parts that hold the joined bases from offset `from` up to `to`. This locates a piece of a
 * coding sequence, such as its start codon, on the reference.
 */
export function sliceParts(parts: readonly FeaturePart[], from: number, to: number): FeaturePart[] {
  let offset = 0;
  return parts.map((part) => {
    const head = Math.max(0, from - offset);
    offset += lengthOf(part);
    const tail = Math.max(0, offset - to);
    const [left, right] = part.reverse ? [tail, head] : [head, tail];
    return { start: part.start + left, end: part.end - right, reverse: part.reverse };
  }).filter(({ start, end }) => start <= end);
}

/**
 * Gives each part of a coding sequence its offset, and the range in which an insertion belongs to
 * it.
 */
export function exonsOf(parts: readonly FeaturePart[]): Exon[] {
  const reaches: Range[] = [...parts];
  let offset = 0;
  return parts.map((part, i) => {
    // An insertion at an inner edge is coding, and must count in one exon only.
    const isFree = (position: number): boolean =>
      !reaches.some(({ start, end }) => start <= position && position < end);
    const inner = [i > 0, i < parts.length - 1];
    const [isLeftInner, isRightInner] = part.reverse ? inner.reverse() : inner;
    const reach = reaches[i] = {
      start: part.start - Number(isLeftInner && isFree(part.start - 1)),
      end: part.end + Number(isRightInner && isFree(part.end)),
    };
    const { start, end, reverse } = part;
    offset += lengthOf(part);
    return { start, end, reverse, offset: offset - lengthOf(part), reach };
  });
}

/** Whether a change alters the bases of an exon. An insertion at its edge counts by `reach`. */
export function touchesExon(change: Change, exon: Exon): boolean {
  return touches(change, change.from === "" ? exon.reach : exon);
}

/**
 * The number of coding bases before a position, if an exon has it. It finds the codon of a
 * `transl_except`, or the one at which a mature peptide starts.
 */
export function offsetOf(exons: readonly Exon[], position: number): number | undefined {
  const exon = exons.find(({ start, end }) => start <= position && position <= end);
  return exon && exon.offset + (exon.reverse ? exon.end - position : position - exon.start);
}

/**
 * The splice sites and slippage sites between consecutive exons. Exons that abut, also across the
 * origin of a circle, have none. A change in one can disrupt the protein without altering a codon.
 */
export function junctionsOf(exons: readonly Exon[], sequenceLength: number): Junction[] {
  return exons.slice(1).flatMap((next, i): Junction[] => {
    const [previous, { offset }] = [exons[i], next];
    const [left, right] = next.reverse ? [next, previous] : [previous, next];
    const gap = right.start - left.end - 1;
    if (previous.reverse === next.reverse) {
      const isAcrossOrigin = right.end < left.end && right.start < left.start;
      if (gap === 0 || gap + sequenceLength === 0) return [];
      if (!isAcrossOrigin && gap < MIN_INTRON) {
        const [start, end] = gap < 0 ? [right.start, left.end] : [left.end + 1, right.start - 1];
        return [{ kind: "slippage site", start, end, offset }];
      }
    }
    return [flankOf(previous, previous.reverse), flankOf(next, !next.reverse)]
      .map((site) => ({ kind: "splice site", ...site, offset }));
  });
}

/** The two intron bases on one side of an exon. */
function flankOf({ start, end }: Range, isLeft: boolean): Range {
  return isLeft
    ? { start: start - SPLICE_SITE_BASES, end: start - 1 }
    : { start: end + 1, end: end + SPLICE_SITE_BASES };
}

/**
 * The range from a feature's first base to its last, introns included. There are several if the
 * feature crosses the origin or changes strand. The changes within them are those that are
 * annotated for the feature.
 */
export function spansOf(parts: readonly FeaturePart[]): Range[] {
  const spans: Range[] = [];
  parts.forEach((part, i) => {
    const follows = part.reverse === parts[i - 1]?.reverse &&
      part.start < parts[i - 1].start === part.reverse;
    const { start, end } = follows ? spans.pop()! : part;
    spans.push({ start: Math.min(start, part.start), end: Math.max(end, part.end) });
  });
  return spans;
}
