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
  /** Set if a format that normally has bases gives only the length of this sequence. */
  readonly lacksBases?: boolean;
  /** Whether its end joins its start. */
  readonly isCircular?: boolean;
  /** Its annotation, if the reader was asked to keep features. */
  readonly features?: readonly Feature[];
}

/** Random access to the bases of all reference sequences, concatenated. */
export interface BaseStore {
  /** Copies the upper-case bases from offset `start` (0-based) up to `end` into `bases`. */
  copy(bases: Uint8Array, start: number, end: number): void;
}

/** One interval of a feature, such as an exon. Positions are 1-based, and `start` <= `end`. */
export interface FeaturePart {
  /** Its leftmost base. */
  readonly start: number;
  /** Its rightmost base. */
  readonly end: number;
  /** Whether it lies on the minus strand. */
  readonly reverse: boolean;
}

/** An annotated gene, or another named region of a sequence. */
export interface Feature {
  /** Its feature key, such as `gene`. `CDS` and `mat_peptide` features are translated. */
  readonly type: string;
  /** Its name in the report. */
  readonly name: string;
  /** Its intervals, in 5' to 3' order along the feature. */
  readonly parts: readonly FeaturePart[];
  /** The number of bases before its first complete codon. */
  readonly phase?: number;
  /** NCBI's number of its genetic code, if that is not the standard one. */
  readonly geneticCode?: number;
  /** The name of its protein, which tells two proteins of one gene apart. */
  readonly product?: string;
  /** An identifier such as its `protein_id`, to distinguish products that have the same name. */
  readonly id?: string;
  /** Set if its 5' end is incomplete, so that its first codon is not a start codon. */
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
