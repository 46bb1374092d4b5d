/** One sequence of the reference. */
export interface ReferenceSequence {
  /** Its header up to the first white space. */
  readonly name: string;
  /** The name that makeblastdb gives it, if that cannot be derived from `name`. */
  readonly nameInDatabase?: string;
  /** Its length in bases. */
  readonly length: number;
  /** The rest of its header. */
  readonly description?: string;
  /** How many of its bases are written as X, which BLAST deletes. */
  readonly strayLetters?: number;
  /** Set where a format that has bases gives only the length of this sequence. */
  readonly lacksBases?: boolean;
  /** Whether its end joins its start. */
  readonly isCircular?: boolean;
  /** Its annotation, where the run asks for that. */
  readonly features?: readonly Feature[];
}

/** Random access to the bases of all reference sequences, laid end to end. */
export interface BaseStore {
  /** Puts the upper-case bases from `start` (counted from 0) up to `end` at the front of `bases`. */
  copy(bases: Uint8Array, start: number, end: number): void;
}

/** One stretch of a feature. Positions count from 1, and `start` is never past `end`. */
export interface FeaturePart {
  /** Its leftmost base. */
  readonly start: number;
  /** Its rightmost base. */
  readonly end: number;
  /** Whether it lies on the minus strand. */
  readonly reverse: boolean;
}

/** An annotated gene, or another named stretch of a sequence. */
export interface Feature {
  /** Its key, as in `gene`. `CDS` and `mat_peptide` are translated. */
  readonly type: string;
  /** What the report calls it. */
  readonly name: string;
  /** In the order in which they are read. */
  readonly parts: readonly FeaturePart[];
  /** The bases before its first whole codon. */
  readonly phase?: number;
  /** NCBI's number of its genetic code, if that is not the standard one. */
  readonly geneticCode?: number;
  /** The name of its protein, which tells two proteins of one gene apart. */
  readonly product?: string;
  /** An identifier, such as its `protein_id`, for where the products have one name too. */
  readonly id?: string;
  /** Set where it begins before its first base, so that its first codon is not a start codon. */
  readonly lacksStart?: boolean;
  /** Set for a pseudogene, which is not translated. */
  readonly isPseudo?: boolean;
  /** The codons that do not follow the genetic code, as `transl_except` lists them. */
  readonly codonExceptions?: readonly {
    /** The codon's first base in the direction of reading. */
    readonly position: number;
    /** One letter, or `*` for a stop. */
    readonly residue: string;
  }[];
  /** The annotated protein, where it may differ from the translated bases, as after RNA editing. */
  readonly translation?: string;
  /**
   * Why it cannot be used, as in "its location cannot be read". It is then counted in a warning,
   * and `parts` holds only what is known, which may be nothing.
   */
  readonly problem?: string;
}
