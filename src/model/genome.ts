import type { AnnotatedChange } from "./effect.ts";

/** One sequence that `consensus` has made, as `--stats` and the report tell of it. */
export interface Genome {
  /** That of its reference. */
  readonly name: string;
  readonly length: number;
  /** The percentage of identical columns in its alignment with that reference, N aside. */
  readonly identity: number;
  readonly meanDepth: number;
  /** The first and the last position of each run of N. */
  readonly unknownStretches: readonly (readonly [number, number])[];
  /** In the positions of the reference. */
  readonly differences: readonly AnnotatedChange[];
}

export function unknownBases({ unknownStretches }: Genome): number {
  return unknownStretches.reduce((sum, [first, last]) => sum + last - first + 1, 0);
}
