import type { Level } from "../levels.ts";
import type { Matrix } from "./matrix.ts";
import type { Sequences } from "./sequences.ts";

/** What the steps of one alignment work with. */
export interface Workbench {
  readonly sequences: Sequences;
  readonly matrix: Matrix;
  level: Level;
  /** Whether a long skip of the reference is an intron. */
  readonly isSpliced: boolean;
}
