import { codeOf, INSERTION, lengthOf, MATCH, operation } from "../../../model/cigar.ts";

/** An alignment in the making: packed `M`, `I`, `D` and `N` operations. */
export type Path = number[];

/** Between two bases: how many of the oriented read, and of the reference, lie before. */
export interface Point {
  readonly query: number;
  readonly subject: number;
}

/** To the right, or to the left. */
export type Direction = 1 | -1;

export function addStep(path: Path, length: number, code: number): void {
  if (length === 0) return;
  const last = path.length - 1;
  if (last >= 0 && codeOf(path[last]) === code) path[last] += operation(length, 0);
  else path.push(operation(length, code));
}

export function addPath(path: Path, more: Path): void {
  for (let i = 0; i < more.length; i++) addStep(path, lengthOf(more[i]), codeOf(more[i]));
}

/** Where `path` leads from `start`. */
export function endOf(start: Point, path: Path, direction: Direction): Point {
  let { query, subject } = start;
  for (let i = 0; i < path.length; i++) {
    const code = codeOf(path[i]);
    if (code === MATCH || code === INSERTION) query += direction * lengthOf(path[i]);
    if (code !== INSERTION) subject += direction * lengthOf(path[i]);
  }
  return { query, subject };
}

export function moved({ query, subject }: Point, pairs: number): Point {
  return { query: query + pairs | 0, subject: subject + pairs | 0 };
}

/**
 * A distance with the sign of a direction. Plain multiplication gives -0, which V8 holds as a float:
 * one such position turns that field into a boxed number in every point and hit from then on.
 */
export function signed(direction: Direction, distance: number): number {
  return Math.imul(direction, distance);
}
