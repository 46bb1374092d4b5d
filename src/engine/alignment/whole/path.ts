/**
 * Paths and points, the working representation of an alignment. The query is the read, oriented to
 * the reference's strand, and the subject is the reference sequence.
 */

import { codeOf, INSERTION, lengthOf, MATCH, operation } from "../../../model/sam/cigar.ts";

/** An alignment under construction: BAM-packed CIGAR operations `M`, `I`, `D` and `N`. */
export type Path = number[];

/** A position between bases, given as the number of query and subject bases to its left. */
export interface Point {
  readonly query: number;
  readonly subject: number;
}

/** 1 is rightwards on the reference, and -1 is leftwards. */
export type Direction = 1 | -1;

/** Appends an operation to a path, and merges it with the last one if they have the same code. */
export function addStep(path: Path, length: number, code: number): void {
  if (length === 0) return;
  const last = path.length - 1;
  if (last >= 0 && codeOf(path[last]) === code) path[last] += operation(length, 0);
  else path.push(operation(length, code));
}

/** Appends all operations of `more` to `path`. */
export function addPath(path: Path, more: Path): void {
  for (let i = 0; i < more.length; i++) addStep(path, lengthOf(more[i]), codeOf(more[i]));
}

/** The point reached by following `path` from `start` in `direction`. */
export function endOf(start: Point, path: Path, direction: Direction): Point {
  let { query, subject } = start;
  for (let i = 0; i < path.length; i++) {
    const code = codeOf(path[i]);
    if (code === MATCH || code === INSERTION) query += direction * lengthOf(path[i]);
    if (code !== INSERTION) subject += direction * lengthOf(path[i]);
  }
  return { query, subject };
}

/** The point `pairs` bases further along the same diagonal. A negative count moves left. */
export function moved({ query, subject }: Point, pairs: number): Point {
  return { query: query + pairs | 0, subject: subject + pairs | 0 };
}

/**
 * `direction * distance`, as an integer. Plain multiplication can give -0, which V8 stores as a
 * float. One such value makes that field a slower, boxed number in every later point and hit.
 */
export function signed(direction: Direction, distance: number): number {
  return Math.imul(direction, distance);
}
