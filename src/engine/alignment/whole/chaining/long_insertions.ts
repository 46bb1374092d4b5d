/** Long insertions: stretches of a read that an alignment spans, and does not explain. */

import { codeOf, consumesQuery, INSERTION, lengthOf, MATCH } from "../../../../model/cigar.ts";
import { type Hit, type QueryRange, querySpan, sharedBases } from "../../../../model/hit.ts";
import { startOf } from "../anchors.ts";
import { endOf, type Path } from "../path.ts";
import type { Sequences } from "../sequences.ts";
import { pathOf, tracePath } from "../trace_path.ts";

/** The usual least size of a structural variant. */
const MIN_LONG_INSERTION = 50;

function isLongInsertion(packed: number): boolean {
  return codeOf(packed) === INSERTION && lengthOf(packed) >= MIN_LONG_INSERTION;
}

/** The insertions of a hit, in the order of its CIGAR. */
export function longInsertionsOf({ cigar, reverse, queryStart, queryEnd }: Hit): QueryRange[] {
  const insertions: QueryRange[] = [];
  for (let i = 0, before = 0; i < cigar.length; i++) {
    const length = lengthOf(cigar[i]);
    if (isLongInsertion(cigar[i])) {
      const start = reverse ? queryEnd - before - length + 1 : queryStart + before;
      insertions.push({ queryStart: start, queryEnd: start + length - 1 });
    }
    if (consumesQuery(codeOf(cigar[i]))) before += length;
  }
  return insertions;
}

/** Whether `other` aligns most of an insertion, and little else. */
export function explainsInsertion(other: QueryRange, insertion: QueryRange): boolean {
  return 2 * sharedBases(other, insertion) > Math.max(querySpan(other), querySpan(insertion));
}

/** Cuts a hit at the insertions that `isBreak` marks. `sequences` must be those of the hit. */
export function splitAtInsertions(
  sequences: Sequences,
  hit: Hit,
  isBreak: readonly boolean[],
): Hit[] {
  const parts: Hit[] = [];
  let start = startOf(hit, sequences.queryLength);
  let path: Path = [];
  const finish = (): void => {
    const end = endOf(start, path, 1);
    const isPair = (packed: number): boolean => codeOf(packed) === MATCH;
    const [first, last] = [path.findIndex(isPair), path.findLastIndex(isPair)];
    if (first >= 0) {
      const from = endOf(start, path.slice(0, first), 1);
      parts.push(tracePath(sequences, from, path.slice(first, last + 1), hit));
    }
    [start, path] = [end, []];
  };
  let insertion = 0;
  for (const packed of pathOf(hit.cigar)) {
    path.push(packed);
    if (isLongInsertion(packed) && isBreak[insertion++]) finish();
  }
  finish();
  return parts;
}
