/** Long insertions: stretches of a read that an alignment spans, and does not explain. */

import { consumesQuery, INSERTION, MATCH } from "../../../model/cigar.ts";
import { type Hit, type QueryRange, querySpan, sharedBases } from "../../../model/hit.ts";
import { endOf, type Path } from "./path.ts";
import { startOf } from "./pins.ts";
import type { Sequences } from "./sequences.ts";
import { pathOf, spellPath } from "./spell_path.ts";

/** The usual least size of a structural variant. */
const MIN_HOLE = 50;

function isHole(packed: number): boolean {
  return (packed & 15) === INSERTION && packed >>> 4 >= MIN_HOLE;
}

/** The holes of a hit, in the order of its CIGAR. */
export function holesOf({ cigar, reverse, queryStart, queryEnd }: Hit): QueryRange[] {
  const holes: QueryRange[] = [];
  for (let i = 0, before = 0; i < cigar.length; i++) {
    const length = cigar[i] >>> 4;
    if (isHole(cigar[i])) {
      const start = reverse ? queryEnd - before - length + 1 : queryStart + before;
      holes.push({ queryStart: start, queryEnd: start + length - 1 });
    }
    if (consumesQuery(cigar[i] & 15)) before += length;
  }
  return holes;
}

/** Whether most of a hole, and most of `other`, are the same bases. */
export function fillsHole(other: QueryRange, hole: QueryRange): boolean {
  return 2 * sharedBases(other, hole) > Math.max(querySpan(other), querySpan(hole));
}

/** Cuts a hit at the holes that `isBreak` marks. `sequences` must be those of the hit. */
export function splitAtHoles(sequences: Sequences, hit: Hit, isBreak: readonly boolean[]): Hit[] {
  const parts: Hit[] = [];
  let start = startOf(hit, sequences.queryLength);
  let path: Path = [];
  const finish = (): void => {
    const end = endOf(start, path, 1);
    const isPair = (packed: number): boolean => (packed & 15) === MATCH;
    const [first, last] = [path.findIndex(isPair), path.findLastIndex(isPair)];
    if (first >= 0) {
      const from = endOf(start, path.slice(0, first), 1);
      parts.push(spellPath(sequences, from, path.slice(first, last + 1), hit));
    }
    [start, path] = [end, []];
  };
  let hole = 0;
  for (const packed of pathOf(hit.cigar)) {
    path.push(packed);
    if (isHole(packed) && isBreak[hole++]) finish();
  }
  finish();
  return parts;
}
