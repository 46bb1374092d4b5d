/**
 * A circle is aligned to as if its bases repeated, so one hit can run across the origin. It is cut
 * there only when it is written.
 */

import { type Hit, querySpan } from "../../../model/hit.ts";
import type { ReferenceTable } from "../../reference/reference_table.ts";
import { startOf } from "./anchors.ts";
import type { Sequences } from "./sequences.ts";
import { sliceHit } from "./trace_path.ts";

/** Moves hits by whole turns, so that those on both sides of an origin follow one another. */
export function unrolled(hits: Hit[], readLength: number, reference: ReferenceTable): Hit[] {
  const reach = 2 * readLength;
  const isNearOrigin = ({ reference: index, start, end }: Hit): boolean => {
    const turn = reference.circumferenceOf(index);
    return turn > 0 && (start <= reach || end > turn - reach);
  };
  if (!hits.some(isNearOrigin)) return hits;
  const diagonalOf = (hit: Hit): number => hit.start - startOf(hit, readLength).query;
  const strands = Map.groupBy(hits, (hit) => 2 * hit.reference + Number(hit.reverse));
  return [...strands.values()].flatMap((strand) => {
    const turn = reference.circumferenceOf(strand[0].reference);
    if (turn === 0) return strand;
    // All go within half a turn of the longest, and that leaves room for the read to its left.
    const longest = diagonalOf(strand.reduce((a, b) => querySpan(b) > querySpan(a) ? b : a));
    const target = longest + turn * Math.ceil((reach + turn / 2 - longest) / turn);
    return strand.map((hit) => shifted(hit, turn * Math.round((target - diagonalOf(hit)) / turn)));
  });
}

/** Moves a hit back, so that it starts within the first turn. */
export function rolledUp(hit: Hit, reference: ReferenceTable): Hit {
  const turn = reference.lengths[hit.reference];
  return shifted(hit, -turn * Math.floor((hit.start - 1) / turn));
}

/** One part for each turn. `sequences` must be those of the hit. */
export function splitAtOrigin(sequences: Sequences, hit: Hit, turn: number): Hit[] {
  const parts: Hit[] = [];
  for (let before = 0; before < hit.end; before += turn) {
    const part = sliceHit(sequences, hit, before + 1, before + turn);
    if (part) parts.push(shifted(part, -before));
  }
  return parts;
}

function shifted(hit: Hit, bases: number): Hit {
  return bases === 0 ? hit : { ...hit, start: hit.start + bases, end: hit.end + bases };
}
