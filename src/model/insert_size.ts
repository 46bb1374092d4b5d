/**
 * How mates lie. `fr`: facing each other. `rf`: facing away. `ff` and `rr`: on one strand, with
 * mate 2 ahead of mate 1, or behind it.
 */
export type Orientation = "fr" | "rf" | "ff" | "rr";

/** The distribution of the distance between the 5' ends of mates. */
export interface InsertSize {
  /** The mean, in bases. */
  readonly mean: number;
  /** The standard deviation, in bases. */
  readonly sd: number;
  /** How the mates lie. */
  readonly orientation: Orientation;
  /** The longest proper pair, where that lies over four deviations above the mean. */
  readonly longest?: number;
}
