/**
 * Turns an alignment into a table of positions, with which `consensus` compares a genome (the
 * query) base by base with its reference or with another genome (the target).
 */

import { codeOf, DELETION, INSERTION, lengthOf, MATCH } from "../../model/sam/cigar.ts";
import type { Alignment } from "./aligner.ts";
import { leftAlign } from "./left_align.ts";

/** Stands for a base of the query that has no position on the target. */
export const INSERTED = -1;

/**
 * For each base of a query, its position on the target, or `INSERTED`. Gaps are left-aligned, and
 * beyond the alignment the two pair base by base. The query is given on the target's strand.
 * Without an alignment, they pair from their first bases.
 */
export function coordinateMap(
  query: Uint8Array,
  target: Uint8Array,
  alignment: Alignment | undefined,
): Int32Array {
  const { start = 0, isReverse = false, query: aligned = { start: 0, end: 0 }, path = [] } =
    alignment ?? {};
  const queryStart = isReverse ? query.length - aligned.end : aligned.start;
  const map = new Int32Array(query.length).fill(INSERTED);
  let [offset, position] = [Math.max(0, queryStart - start), Math.max(0, start - queryStart)];
  while (offset < queryStart) map[offset++] = position++;
  for (const step of leftAlign(path, query, queryStart, target, start)) {
    const [code, length] = [codeOf(step), lengthOf(step)];
    for (let i = 0; code === MATCH && i < length; i++) map[offset + i] = position + i;
    if (code !== DELETION) offset += length;
    if (code !== INSERTION) position += length;
  }
  while (offset < query.length && position < target.length) map[offset++] = position++;
  return map;
}
