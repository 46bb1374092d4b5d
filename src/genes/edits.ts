/**
 * Converts changes of the reference to edits: the same changes in the coordinates and on the strand
 * of a coding sequence. An indel in a repeat has several equivalent positions, called placements.
 *
 * The edits give the sample's version of a gene, which is then translated. A change replaces the
 * bases `from` with `to` at a 1-based position. An insertion has an empty `from`, and follows its
 * position. `sample.background` is the reference with N where the sample is unknown.
 */

import type { Change } from "../model/effect.ts";
import type { FeaturePart } from "../model/reference.ts";
import { type Exon, exonsOf, lengthOf, touchesExon } from "./exons.ts";
import { changesLength } from "./ranges.ts";
import type { Sample } from "./sample.ts";
import { onStrand } from "./translate.ts";

/** Puts `bases` in place of the coding bases from offset `start` up to `end`. */
export interface Edit {
  readonly start: number;
  readonly end: number;
  readonly bases: string;
  readonly change: Change;
}

/** A change, and the equivalent placement of it that is applied. */
export type PlacedChange = readonly [change: Change, placement: Change];

/**
 * How many bases an edit adds. Negative for a loss. An edit shifts the frame unless this is a
 * multiple of 3.
 */
export function growthOf({ start, end, bases }: Edit): number {
  return bases.length - (end - start);
}

/**
 * The edits that changes make to the joined exons, from 5' to 3'. One that overlaps the edit before
 * it is left out.
 */
export function editsOf(exons: readonly Exon[], changes: readonly PlacedChange[]): Edit[] {
  const edits = exons.flatMap((exon) =>
    changes.filter(([, placement]) => touchesExon(placement, exon))
      .map((placed) => editOf(exon, placed))
  ).sort((a, b) => a.start - b.start || a.end - b.end);
  let reached = 0;
  return edits.filter(({ start, end }) => {
    if (start < reached) return false;
    reached = end;
    return true;
  });
}

/** The part of a change that lies in one exon, as an edit. */
function editOf(exon: Exon, [change, placement]: PlacedChange): Edit {
  const { position, from, to } = placement;
  const left = from === "" ? position + 1 : position;
  const first = exon.reverse ? exon.end - (left + from.length - 1) : left - exon.start;
  const [start, end] = [Math.max(0, first), Math.min(lengthOf(exon), first + from.length)];
  const whole = onStrand(to, exon.reverse);
  // A replacement of another length cannot be divided, so it goes where its reading begins.
  const bases = changesLength(placement)
    ? first < 0 ? "" : whole
    : whole.slice(start - first, end - first);
  return { start: exon.offset + start, end: exon.offset + end, bases, change };
}

/** The sample's joined exons, with the given edits. These are the bases that are translated. */
export function editedBases(
  exons: readonly Exon[],
  edits: readonly Edit[],
  sample: Sample,
): string {
  const background = exons.map((exon) => onStrand(sample.background(exon), exon.reverse)).join("");
  let [bases, reached] = ["", 0];
  for (const edit of edits) {
    bases += background.slice(reached, edit.start) + edit.bases;
    reached = edit.end;
  }
  return bases + background.slice(reached);
}

/**
 * The sample's bases for up to `count` reference positions downstream of `part`, a gene's last
 * exon, in which to find the new stop codon after a frameshift or a lost stop. On a circle, they
 * continue across the origin. `placed` are the gene's changes, some of which may have been moved
 * into those positions.
 */
export function basesAfter(
  part: FeaturePart,
  count: number,
  placed: readonly PlacedChange[],
  sample: Sample,
): string {
  const { length, isCircular } = sample.reference;
  const { reverse } = part;
  const near = Math.min(count, reverse ? part.start - 1 : length - part.end);
  const far = isCircular ? Math.min(count, length) - near : 0;
  // The part's last base leads, so that an insertion directly after it counts.
  const ranges = reverse
    ? [[part.start - near, part.start], [length - far + 1, length]]
    : [[part.end, part.end + near], [1, far]];
  const exons = exonsOf(
    ranges.filter(([start, end]) => start <= end).map(([start, end]) => ({ start, end, reverse })),
  );
  const own = exons.flatMap((exon) => sample.changesAt(exon)).map((
    one,
  ): PlacedChange => [one, one]);
  const edits = editsOf(exons, [...new Map([...own, ...placed])]);
  const lead = edits[0]?.start === 0 ? edits[0] : undefined;
  const leadBases = lead && changesLength(lead.change) ? lead.bases.length : 1;
  return editedBases(exons, edits, sample).slice(leadBases);
}
