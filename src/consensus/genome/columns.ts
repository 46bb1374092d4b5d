/**
 * Aligns a finished draft (the working sequence of a genome) with its reference. The columns of
 * this alignment convert between the coordinates of the two. An extension is sequence assembled
 * beyond an end of the reference.
 *
 * `calls` has the final letter of each position of the draft, and a status: `CALLED`, or the reason
 * why it is N. `coordinateMap` gives each base its position on the reference, or `INSERTED`.
 * `oneTurn` gives the positions of one turn if the draft's ends overlap as those of a circle.
 */

import { N } from "../../model/sequence/nucleotides.ts";
import { Aligner } from "../alignment/aligner.ts";
import { coordinateMap, INSERTED } from "../alignment/coordinate_map.ts";
import type { BaseCalls } from "../calling/call_bases.ts";
import { CALLED, statusOf } from "../calling/statuses.ts";
import type { Draft } from "../draft.ts";
import { oneTurn } from "./circle.ts";

/** Stands for a gap in a column. */
export const ABSENT = -1;

/** One column of the alignment. Positions count from 0, and are `ABSENT` where a side has none. */
export interface Column {
  readonly reference: number;
  readonly draft: number;
  /** The sample's letter, or `ABSENT` for a base of the reference that it has lost. */
  readonly letter: number;
}

/**
 * All positions of the reference, and the sample's insertions and extensions, in order. The length
 * of a run of N is the reference's, since nothing else is known of it. Each extension loses its
 * outermost `primerBases`. Those may be an untrimmed primer. An extension is also limited to
 * `maxExtension` bases, and a circular genome is cut to one turn.
 */
export function columnsOf(
  draft: Draft,
  calls: BaseCalls,
  reference: Uint8Array,
  maxExtension: number,
  primerBases: number,
): { columns: Column[]; isCircle: boolean } {
  const { letters, statuses } = calls;
  const covered = { start: statuses.indexOf(CALLED), end: statuses.lastIndexOf(CALLED) + 1 };
  const turn = oneTurn(draft, covered);
  const positions = turn ?? [...draft.bases.keys()];
  const bases = Uint8Array.from(positions, (position) => draft.bases[position]);
  const map = coordinateMap(bases, reference, new Aligner([reference]).alignCollinear(bases, true));

  const columns: Column[] = [];
  const isUnknown = (index: number): boolean => letters[positions[index]] === N;
  const addSkipped = (start: number, end: number, letter: number): void => {
    for (let at = start; at < end; at++) columns.push({ reference: at, draft: ABSENT, letter });
  };
  const [first, last] = [
    map.findIndex((at) => at !== INSERTED),
    map.findLastIndex((at) => at !== INSERTED),
  ];
  // `first` and `last` align to the reference. The bases outside them are the extensions.
  const start = Math.min(
    first,
    Math.max(first - maxExtension, turn ? 0 : covered.start + primerBases),
  );
  const end = Math.max(
    last + 1,
    Math.min(last + 1 + maxExtension, turn ? map.length : covered.end - primerBases),
  );
  let next = 0;
  for (let index = start; index < end; index++) {
    const [position, at] = [positions[index], map[index]];
    if (at !== INSERTED) {
      // Skipped bases of the reference are a deletion only between two called bases.
      addSkipped(
        next,
        at,
        index === first || isUnknown(index - 1) || isUnknown(index) ? N : ABSENT,
      );
      next = at + 1;
    } else if (
      isUnknown(index) && statuses[position] === statusOf("low depth") && index > first &&
      index < last && isInUnknownRun(index, map, isUnknown)
    ) continue;
    columns.push({
      reference: at === INSERTED ? ABSENT : at,
      draft: position,
      letter: letters[position],
    });
  }
  addSkipped(next, reference.length, N);
  return { columns, isCircle: turn !== undefined };
}

/**
 * Whether an inserted N lies in a run of N that also holds positions of the reference. Such an N is
 * dropped, since no read shows that the run is longer than in the reference. `map` gives each
 * base's position on the reference.
 */
function isInUnknownRun(
  index: number,
  map: Int32Array,
  isUnknown: (index: number) => boolean,
): boolean {
  return [-1, 1].some((step) => {
    let at = index;
    while (isUnknown(at) && map[at] === INSERTED) at += step;
    return isUnknown(at);
  });
}
