/**
 * Long insertions within an alignment. Their bases may align elsewhere, as in an inversion or a
 * translocation. The alignment is then split at the insertion.
 *
 * A hit is an alignment of a read, and a path is its list of packed CIGAR operations. The parts of
 * a split hit are written as the primary and supplementary records of a split read.
 */

import { codeOf, consumesQuery, INSERTION, lengthOf, MATCH } from "../../../../model/sam/cigar.ts";
import { type Hit, type QueryRange, querySpan, sharedBases } from "../../../../model/sam/hit.ts";
import { startOf } from "../anchors.ts";
import { endOf, type Path } from "../path.ts";
import type { Sequences } from "../sequences.ts";
import { pathOf, tracePath } from "../trace_path.ts";

/** The conventional minimum size of a structural variant. */
const MIN_LONG_INSERTION = 50;

function isLongInsertion(packed: number): boolean {
  return codeOf(packed) === INSERTION && lengthOf(packed) >= MIN_LONG_INSERTION;
}

/**
 * The read ranges (1-based) of a hit's long insertions, in CIGAR order. The hit does not explain
 * these bases, so another locus may claim them.
 */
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

/**
 * Whether the read ranges of `other` and of the insertion share more than half of each. If so,
 * `other`, another alignment of the read, shows where the inserted bases come from. The aligner
 * splits the hit at such an insertion if `other` is a confident alignment.
 */
export function explainsInsertion(other: QueryRange, insertion: QueryRange): boolean {
  return 2 * sharedBases(other, insertion) > Math.max(querySpan(other), querySpan(insertion));
}

/**
 * Splits a hit at each long insertion whose entry in `isBreak` is true, and trims gaps from the
 * ends of the parts. `sequences` must have the hit's read, strand and reference selected.
 */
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
