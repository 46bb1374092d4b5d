/**
 * Search results in the one form that every reader produces, whatever the file format. The query is
 * the sequence that was searched for (usually a read), and the subject is the database sequence
 * (usually the reference).
 */

/** A database sequence that a query hit. */
export interface Subject {
  /** Its FASTA header up to the first white space, as far as the format preserves it. */
  readonly name: string;
  /** A second guess at the name, tried when the first is unknown. */
  readonly otherName?: string;
  /** Its length in bases, where the format gives it. */
  readonly length?: number;
  /** The rest of its header. With `otherName`, it distinguishes two sequences of the same name. */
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

/**
 * The counts of an alignment whose rows the format does not include. The alignment is rebuilt from
 * the read and the reference.
 */
export interface AlignmentCounts {
  /** Columns, gaps included. */
  readonly length: number;
  /** Columns with two different bases. */
  readonly mismatches: number;
  /** Runs of gap columns. */
  readonly gapOpens?: number;
  /** Set if the counts give the identity of the alignment, but say nothing about its gaps. */
  readonly isRough?: boolean;
}

/** How a search read a sequence: as a protein, or by translating its plus or minus strand. */
export type Reading = "protein" | "plus" | "minus";

/** A high-scoring segment pair: one local alignment, in any format. Positions are 1-based. */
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
   * Set if amino acids were aligned. Each row then holds residues in the order of translation.
   * Counts are in residues, and so are the positions and the length of a protein. The row of a
   * translated query may mark a frameshift as DIAMOND does, with `\` or `/` opposite a gap.
   */
  readonly reading?: { readonly query: Reading; readonly subject: Reading };
}

/** What a search found for one query. */
export interface QueryHits {
  /** Its FASTA header up to the first white space, as far as the format preserves it. */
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
  /**
   * Set if the format does not mark where a query ends, so that adjacent queries with the same name
   * (two mates) may appear as one.
   */
  readonly mayRunTogether?: boolean;
}

/** E-value cutoff: about one chance alignment per thousand reads. */
export const SIGNIFICANT_EVALUE = 1e-3;

export const CODON = 3;
export const GAP = 0x2d;
export const IDENTICAL = 0x3d;

/**
 * Frameshift marks in the row of a translated query, `\` and `/`: the next codon starts one base
 * later, or one base earlier.
 */
export const SHIFT_FORWARD = 0x5c;
export const SHIFT_BACK = 0x2f;

/** Whether a letter of an aligned row is a frameshift mark, rather than a residue or a gap. */
export function isShift(letter: number): boolean {
  return letter === SHIFT_FORWARD || letter === SHIFT_BACK;
}

/**
 * The number of nucleotides that a row of translated residues covers. It serves to check a row
 * against the HSP's coordinates.
 */
export function basesOfRow(row: Uint8Array): number {
  const width = (letter: number): number =>
    letter === GAP ? 0 : letter === SHIFT_FORWARD ? 1 : letter === SHIFT_BACK ? -1 : CODON;
  return row.reduce((sum, letter) => sum + width(letter), 0);
}

/** Whether the format gave the aligned sequences. If not, they must be rebuilt from the counts. */
export function hasRows(alignment: Hsp["alignment"]): alignment is AlignedRows {
  return "query" in alignment;
}

/**
 * How many letters of a row are not gaps. It serves to check a row against the HSP's coordinates or
 * counts.
 */
export function ungappedLength(row: Uint8Array): number {
  return row.filter((letter) => letter !== GAP).length;
}

/**
 * The alignment length, gaps included, whichever form the alignment has. The minimum length filter
 * uses it, and the table reader compares it with the coordinates to recognize a translated search.
 */
export function columnCount(alignment: Hsp["alignment"]): number {
  return hasRows(alignment) ? alignment.query.length : alignment.length;
}

/** Whether the HSP holds all of its bases, so that it needs neither the read nor the reference. */
export function hasAllBases({ alignment, reading }: Hsp): boolean {
  return !reading && hasRows(alignment) && !alignment.query.includes(IDENTICAL);
}

/**
 * Whether an HSP is unlikely to be a chance alignment. One without an e-value is not significant.
 * The length filter may spare such an HSP, and warns if it loses one.
 */
export function isSignificant({ evalue = Infinity }: Hsp): boolean {
  return evalue <= SIGNIFICANT_EVALUE;
}
