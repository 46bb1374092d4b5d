/**
 * Detects a reference that is not the one that was searched. An HSP's "rows" are its gapped query
 * and subject sequences.
 *
 * `HitMaker` calls it for each HSP, because a wrong reference would silently give wrong positions
 * and MD tags. An HSP has a `reading` if it comes from a protein or translated search; its residues
 * are checked elsewhere. `IDENTICAL` in a row marks a matching column whose base is not given, and
 * `NORMAL_BASE` maps a letter to its upper-case IUPAC code, or to 0 if it has none.
 */

import { InputError, quote } from "../../model/errors.ts";
import {
  type AlignedRows,
  GAP,
  hasRows,
  type Hsp,
  IDENTICAL,
  ungappedLength,
} from "../../model/hsp.ts";
import { IS_ACGT, NORMAL_BASE, reverseComplement } from "../../model/sequence/nucleotides.ts";
import { type ReferenceTable, WRONG_REFERENCE } from "../reference/reference_table.ts";

/**
 * The first HSPs are all compared with the reference, which reveals a wrong one early. After that,
 * only one in `ROWS_PER_CHECK` is, for speed.
 */
const FIRST_ROWS_CHECKED = 1000;
const ROWS_PER_CHECK = 256;

/** Looks up the subjects of HSPs in the reference, and throws if an HSP does not match it. */
export class SubjectChecker {
  readonly #reference: ReferenceTable;
  #rowCount = 0;

  constructor(reference: ReferenceTable) {
    this.#reference = reference;
  }

  /** The index of the HSP's subject in the reference, after checking its coordinates and bases. */
  indexOf(hsp: Hsp): number {
    const isProtein = hsp.reading?.subject === "protein";
    const index = this.#reference.find(hsp.subject, hsp.subjectEnd, isProtein);
    this.#checkEnds(hsp, index);
    this.#checkRow(hsp, index);
    return index;
  }

  /** Throws unless the HSP's coordinates are valid and lie within the reference sequence. */
  #checkEnds(hsp: Hsp, index: number): void {
    const { queryStart, queryEnd, subjectStart, subjectEnd } = hsp;
    const isValid = queryStart >= 1 && queryEnd >= queryStart && subjectStart >= 1 &&
      subjectEnd >= subjectStart && Number.isInteger(queryStart) && Number.isInteger(queryEnd) &&
      Number.isInteger(subjectStart) && Number.isInteger(subjectEnd);
    const length = this.#reference.lengths[index];
    if (isValid && subjectEnd <= length) return;
    const where = `an HSP aligns query positions ${queryStart}-${queryEnd} to ` +
      `${subjectStart}-${subjectEnd} on ${quote(hsp.subject.name)}`;
    throw new InputError(
      isValid
        ? `${where}, which has ${length} bases; ${WRONG_REFERENCE}`
        : `${where}, but positions must be whole numbers that count from 1; check the ` +
          "coordinate columns of the results",
    );
  }

  /**
   * Throws if a sampled HSP's subject row differs from the reference. If the sequence contains
   * letters such as X, which some programs delete and so shift all coordinates, every HSP is
   * checked.
   */
  #checkRow(hsp: Hsp, index: number): void {
    if (hsp.reading) return;
    const reference = this.#reference;
    const mayHaveShrunk = hsp.subject.length === undefined && reference.strayLetters.has(index);
    const isDue = ++this.#rowCount <= FIRST_ROWS_CHECKED || this.#rowCount % ROWS_PER_CHECK === 0;
    if (!isDue && !mayHaveShrunk) return;
    const bases = reference.bases(index, hsp.subjectStart, hsp.subjectEnd);
    if (bases === undefined ? !mayHaveShrunk : !contradicts(hsp, bases, mayHaveShrunk)) return;
    throw mayHaveShrunk ? reference.lostLetters(index) : new InputError(
      `the subject bases that the results show at ${hsp.subjectStart}-${hsp.subjectEnd} of ` +
        `${quote(hsp.subject.name)} are not those of the reference; ${WRONG_REFERENCE}`,
    );
  }
}

/**
 * Whether the subject row has A, C, G or T where the reference has a different base. Ambiguous
 * reference bases count only if `isStrict`. Malformed rows are left for `damageOf` to report. For a
 * reverse HSP, `bases` is reverse-complemented in place.
 */
function contradicts(hsp: Hsp, bases: Uint8Array, isStrict: boolean): boolean {
  if (!hasRows(hsp.alignment)) return false;
  if (hsp.reverse) reverseComplement(bases);
  const row = hsp.alignment.subject;
  for (let column = 0, at = 0; column < row.length; column++) {
    if (row[column] === GAP) continue;
    const shown = NORMAL_BASE[row[column]];
    const own = bases[at++];
    // BLAST replaces ambiguous bases with random ones, and some versions report those.
    const differs = shown !== own && IS_ACGT[shown] === 1 && (isStrict || IS_ACGT[own] === 1);
    if (differs) return damageOf(hsp, hsp.alignment) === undefined;
  }
  return false;
}

/** If an HSP's rows are malformed, the reason, as the predicate of an error message. */
export function damageOf(hsp: Hsp, { query, subject }: AlignedRows): string | undefined {
  const isInvalidLetter = (letter: number): boolean => {
    return NORMAL_BASE[letter] === 0 && letter !== GAP && letter !== IDENTICAL;
  };
  if (query.some(isInvalidLetter) || subject.some(isInvalidLetter)) {
    return "contains letters that are not nucleotides; for a protein or translated search, " +
      "pass --program";
  }
  const fitsEnds = query.length === subject.length &&
    ungappedLength(query) === hsp.queryEnd - hsp.queryStart + 1 &&
    ungappedLength(subject) === hsp.subjectEnd - hsp.subjectStart + 1;
  if (fitsEnds) return;
  return "has aligned sequences whose lengths do not match its coordinates; the results are " +
    "truncated or damaged, so repeat the search";
}
