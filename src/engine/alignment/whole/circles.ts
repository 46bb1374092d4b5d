/**
 * Coordinates on circular reference sequences. A circle is "unrolled": it is treated as a linear
 * sequence that repeats, so that one hit can run across the origin. A "turn" is one circumference.
 * A hit is split at the origin only when it is written.
 *
 * A hit is a match or alignment of a read. The aligner unrolls a read's hits before it chains them,
 * and rolls the finished alignments up again.
 */

import { type Hit, querySpan } from "../../../model/sam/hit.ts";
import type { ReferenceTable } from "../../reference/reference_table.ts";
import { startOf } from "./anchors.ts";
import type { Sequences } from "./sequences.ts";
import { sliceHit } from "./trace_path.ts";

/**
 * Shifts a read's hits by whole turns, so that hits on opposite sides of an origin become collinear
 * and can be chained. Returns `hits` unchanged if none lies near the origin of a circle.
 */
export function unrolled(hits: Hit[], readLength: number, reference: ReferenceTable): Hit[] {
  // A hit within two read lengths of the origin counts as near it.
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
    // Move every hit to within half a turn of the longest one. Place that one far enough right for
    // the read to extend leftwards without reaching a negative position.
    const longest = diagonalOf(strand.reduce((a, b) => querySpan(b) > querySpan(a) ? b : a));
    const target = longest + turn * Math.ceil((reach + turn / 2 - longest) / turn);
    return strand.map((hit) => shifted(hit, turn * Math.round((target - diagonalOf(hit)) / turn)));
  });
}

/**
 * Undoes `unrolled`: shifts a hit so that it starts in the first turn. Its end may lie beyond it.
 */
export function rolledUp(hit: Hit, reference: ReferenceTable): Hit {
  const turn = reference.lengths[hit.reference];
  return shifted(hit, -turn * Math.floor((hit.start - 1) / turn));
}

/**
 * Splits a hit at each crossing of the origin, into parts with ordinary coordinates. `turn` is the
 * circumference, and `sequences` must have the hit's read, strand and reference selected.
 */
export function splitAtOrigin(sequences: Sequences, hit: Hit, turn: number): Hit[] {
  const parts: Hit[] = [];
  for (let before = 0; before < hit.end; before += turn) {
    const part = sliceHit(sequences, hit, before + 1, before + turn);
    if (part) parts.push(shifted(part, -before));
  }
  return parts;
}

/** The hit moved along the reference by `bases`, which callers make a whole number of turns. */
function shifted(hit: Hit, bases: number): Hit {
  return bases === 0 ? hit : { ...hit, start: hit.start + bases, end: hit.end + bases };
}
