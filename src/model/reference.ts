/** One sequence of the reference. */
export interface ReferenceSequence {
  /** Its header up to the first white space. */
  readonly name: string;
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
}

/** Random access to the bases of all reference sequences, laid end to end. */
export interface BaseStore {
  /** Puts the upper-case bases from `start` (counted from 0) up to `end` at the front of `bases`. */
  copy(bases: Uint8Array, start: number, end: number): void;
}
