/** A database sequence that a query hit. */
export interface Subject {
  /** Its FASTA header up to the first white space, as far as the format tells. */
  readonly name: string;
  /** A second guess at the name, tried when the first is unknown. */
  readonly otherName?: string;
  /** Its length in bases, where the format gives it. */
  readonly length?: number;
  /** The rest of its header. With `otherName`, it tells apart two sequences of one name. */
  readonly description?: string;
}

/**
 * An alignment as two rows of equal length, in the direction of the query: on the minus strand the
 * subject row is the reverse complement of the reference. Rows are ASCII in any letter case, with
 * `-` for a gap. `=` in both rows stands for an identical base that the format does not spell out.
 */
export interface AlignedRows {
  /** The aligned part of the query. */
  readonly query: Uint8Array;
  /** The aligned part of the subject. */
  readonly subject: Uint8Array;
}

/** What is known of an alignment that the format does not carry. It is rebuilt from the bases. */
export interface AlignmentCounts {
  /** Columns, gaps included. */
  readonly length: number;
  /** Columns with two different bases. */
  readonly mismatches: number;
  /** Runs of gap columns. */
  readonly gapOpens?: number;
  /** Set where the counts give the share of identical columns, but say nothing of gaps. */
  readonly isRough?: boolean;
}

/** How a search read one side: as the protein that it is, or by translating one of its strands. */
export type Reading = "protein" | "plus" | "minus";

/** One local alignment: the shape that every BLAST format becomes. Positions count from 1. */
export interface Hsp {
  /** The sequence that was hit. */
  readonly subject: Subject;
  /** First aligned base of the query. */
  readonly queryStart: number;
  /** Last aligned base of the query, never less than `queryStart`. */
  readonly queryEnd: number;
  /** Leftmost aligned base of the subject, on either strand. */
  readonly subjectStart: number;
  /** Rightmost aligned base of the subject. */
  readonly subjectEnd: number;
  /** Whether the query aligns to the minus strand. */
  readonly reverse: boolean;
  /** The alignment itself, or its counts. */
  readonly alignment: AlignedRows | AlignmentCounts;
  /** Raw score. */
  readonly score?: number;
  /** Bit score. */
  readonly bitScore?: number;
  /** Expected number of chance alignments that score as well. */
  readonly evalue?: number;
  /**
   * Set where amino acids were aligned. Each row then holds the residues of its side in the order in
   * which they were read, and counts are of residues, as are the positions and the length of a protein.
   * A translated query's row may mark a frameshift as DIAMOND does, with `\` or `/` against a gap.
   */
  readonly reading?: { readonly query: Reading; readonly subject: Reading };
}

/** What a search found for one query. */
export interface QueryHits {
  /** Its FASTA header up to the first white space, as far as the format tells. */
  readonly name: string;
  /** A second guess at the name, tried when the first matches no read. */
  readonly otherName?: string;
  /** Its length in bases, where the format gives it. */
  readonly length?: number;
  /** The rest of its header. */
  readonly description?: string;
  /** Its HSPs, in the order of the input. */
  readonly hsps: readonly Hsp[];
  /** How many HSPs the reader left out for being shorter than `minLength`. */
  readonly skipped?: number;
  /** How many of those were significant, and mostly on bases that no other HSP covers. */
  readonly lost?: number;
  /** Set where the format marks no end of a query, so neighbours of one name may run together. */
  readonly mayRunTogether?: boolean;
}

/** An alignment is significant where chance alone would give it to one read in a thousand. */
export const SIGNIFICANT_EVALUE = 1e-3;

export const CODON = 3;
export const GAP = 0x2d;
export const IDENTICAL = 0x3d;

/** In a translated query's row, against a gap: the next codon starts one base later, or one earlier. */
export const SHIFT_FORWARD = 0x5c;
export const SHIFT_BACK = 0x2f;

export function isShift(letter: number): boolean {
  return letter === SHIFT_FORWARD || letter === SHIFT_BACK;
}

/** The bases that a translated row stands for. */
export function basesOfRow(row: Uint8Array): number {
  const width = (letter: number): number =>
    letter === GAP ? 0 : letter === SHIFT_FORWARD ? 1 : letter === SHIFT_BACK ? -1 : CODON;
  return row.reduce((sum, letter) => sum + width(letter), 0);
}

export function hasRows(alignment: Hsp["alignment"]): alignment is AlignedRows {
  return "query" in alignment;
}

/** How many letters of a row are not gaps. */
export function ungappedLength(row: Uint8Array): number {
  return row.filter((letter) => letter !== GAP).length;
}

export function columnCount(alignment: Hsp["alignment"]): number {
  return hasRows(alignment) ? alignment.query.length : alignment.length;
}

/** Whether the HSP holds all of its bases, so that it needs neither the read nor the reference. */
export function hasAllBases({ alignment, reading }: Hsp): boolean {
  return !reading && hasRows(alignment) && !alignment.query.includes(IDENTICAL);
}

export function isSignificant({ evalue = Infinity }: Hsp): boolean {
  return evalue <= SIGNIFICANT_EVALUE;
}
