/**
 * The orientation of mates. `fr`: facing each other. `rf`: facing away. `ff` and `rr`: on the same
 * strand, with mate 2 downstream or upstream of mate 1 respectively.
 */
export type Orientation = "fr" | "rf" | "ff" | "rr";

/** The distribution of the distance between the 5' ends of mates. */
export interface InsertSize {
  /** The mean, in bases. */
  readonly mean: number;
  /** The standard deviation, in bases. */
  readonly sd: number;
  /** The orientation of the mates. */
  readonly orientation: Orientation;
  /** The longest insert of a proper pair, if it is more than four SD above the mean. */
  readonly longest?: number;
}
