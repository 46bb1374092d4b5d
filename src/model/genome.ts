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

/** A change of the reference. Either side is empty for an insertion or a deletion. */
export interface Change {
  /** Counted from 1. For an insertion, that of the base before it. */
  readonly position: number;
  readonly from: string;
  readonly to: string;
}

export interface AnnotatedChange extends Change {
  /** One for each gene that it lies in. */
  readonly effects: readonly Effect[];
}

export interface Effect {
  readonly gene: string;
  readonly kind:
    | "synonymous"
    | "missense"
    | "stop gained"
    | "stop lost"
    | "start lost"
    | "frameshift"
    | "in-frame insertion"
    | "in-frame deletion"
    | "splice site"
    | "non-coding"
    | "unknown";
  /** As in `Y66H`. For an insertion or a deletion, the first residue that it touches: `Y66`. */
  readonly residues?: string;
}

export function unknownBases({ unknownStretches }: Genome): number {
  return unknownStretches.reduce((sum, [first, last]) => sum + last - first + 1, 0);
}
