/**
 * Differences from the reference, and what they do to its genes.
 *
 * `src/genes` computes these, for the report and the VCF of `consensus`. An effect is what one
 * change does to one gene. A verdict is the state of a gene after all of its changes.
 */

/** A change of the reference. Either side is empty for an insertion or a deletion. */
export interface Change {
  /** Counted from 1. For an insertion, that of the base before it. */
  readonly position: number;
  readonly from: string;
  readonly to: string;
}

export interface AnnotatedChange extends Change {
  /** One for each protein or other feature that it lies in. Coding effects come first. */
  readonly effects: readonly Effect[];
}

export interface GeneName {
  readonly gene: string;
  /** Set where several coding sequences share the gene's name. */
  readonly protein?: string;
}

export interface Effect extends GeneName {
  readonly kind:
    | "synonymous"
    | "missense"
    | "stop gained"
    | "stop lost"
    | "start lost"
    | "frameshift"
    | "in-frame insertion"
    | "in-frame deletion"
    | "gene deleted"
    | "splice site"
    | "after frameshift"
    | "untranslated"
    | "non-coding"
    | "unknown";
  /** The change of the protein, as in `Y66H`, `H69_V70del` or `H40Mfs*12`. */
  readonly residues?: string;
  /** Why the effect is unknown, or why the change is not translated. */
  readonly reason?: string;
}

/** The state of one coding sequence in the sample. */
export interface GeneVerdict extends GeneName {
  /** The first and the last base on the reference. Across an origin, `start` is past `end`. */
  readonly start: number;
  readonly end: number;
  readonly verdict:
    | "intact"
    | "incomplete"
    | "truncated"
    | "frameshifted"
    | "extended"
    | "start lost"
    | "splice site changed"
    | "partly deleted"
    | "deleted"
    | "unknown";
  /** Why the verdict is unknown. */
  readonly reason?: string;
  /** The length of the reference's protein in residues, without the stop. */
  readonly referenceLength: number;
  /** The length of the sample's protein. Absent where it cannot be known. */
  readonly sampleLength?: number;
  /** How many bases of the coding sequence are N or missing in the sample. */
  readonly unknownBases: number;
  /** The changes of the protein, from its N terminus, without the synonymous and unknown ones. */
  readonly proteinChanges: readonly string[];
}

/**
 * A gene's name in the report and the VCF, with its protein if needed: `ORF1ab (ORF1a
 * polyprotein)`.
 */
export function geneLabel({ gene, protein }: GeneName): string {
  return protein === undefined ? gene : `${gene} (${protein})`;
}
