/**
 * Recognizes protein and translated searches from their rows, since most tables name no program.
 */

import { decodeText } from "../../src/model/util/ascii.ts";
import { InputError } from "../../src/model/errors.ts";
import {
  basesOfRow,
  CODON,
  columnCount,
  hasRows,
  type Hsp,
  ungappedLength,
} from "../../src/model/hsp.ts";
import { RESIDUE_LETTERS, type ResidueSearch } from "../common/programs.ts";
import { brokenCodons } from "../common/residue_hsp.ts";

/** Below this identity, no nucleotide scoring scheme gives a positive score. */
const MIN_NUCLEOTIDE_IDENTITY = 0.45;
/** The largest fraction of its length that a noisy read gains or loses through frameshifts. */
const MAX_SHIFT_SHARE = 0.05;

/**
 * The amino acid search that a row must come from, or nothing if it may be nucleotides. A side was
 * translated if its span exceeds the alignment length, in a way that fits whole codons.
 */
export function searchOfRow(
  alignment: Hsp["alignment"],
  querySpan: number,
  subjectSpan: number,
): ResidueSearch | undefined {
  const columns = columnCount(alignment);
  const search = { translatesQuery: querySpan > columns, translatesSubject: subjectSpan > columns };
  const isTranslated = search.translatesQuery || search.translatesSubject;
  if (hasRows(alignment)) {
    const { query, subject } = alignment;
    const hasResidues = RESIDUE_LETTERS.test(decodeText(query) + decodeText(subject));
    const hasCodons = basesOfRow(query) === querySpan ||
      CODON * ungappedLength(subject) === subjectSpan;
    return hasResidues || hasCodons ? search : undefined;
  }
  // Without -a, MMseqs2 reports the longer span as the length.
  if (
    alignment.isRough && Math.max(querySpan, subjectSpan) > 2 * Math.min(querySpan, subjectSpan)
  ) {
    return { translatesQuery: querySpan > subjectSpan, translatesSubject: subjectSpan > querySpan };
  }
  if (isTranslated) {
    const [query, subject] = residueSpans(search, querySpan, subjectSpan);
    const gapColumns = 2 * columns - query - subject;
    const slack = shiftSlack(search, columns);
    const { gapOpens = Math.sign(gapColumns) } = alignment;
    const mayBeCodons = Math.max(query - slack, subject) <= columns + 1 && gapColumns < columns / 2;
    return mayBeCodons && (gapOpens > 0 || gapColumns < 1 + slack) ? search : undefined;
  }
}

/** The spans of a row of this search, in residues. */
export function residueSpans(
  { translatesQuery, translatesSubject }: ResidueSearch,
  querySpan: number,
  subjectSpan: number,
): [number, number] {
  return [inResidues(querySpan, translatesQuery), inResidues(subjectSpan, translatesSubject)];
}

/**
 * The number of residues by which frameshifts can change the query span of a blastx-like search.
 */
function shiftSlack(search: ResidueSearch | undefined, columns: number): number {
  return search?.translatesQuery && !search.translatesSubject ? 1 + MAX_SHIFT_SHARE * columns : 0;
}

function inResidues(span: number, isTranslated: boolean | undefined): number {
  return isTranslated ? span / CODON : span;
}

/**
 * Throws if a row's spans, length and mismatches are impossible for `search`, or for a nucleotide
 * search if that is undefined. `isGuessed` means that nobody named the program.
 */
export function checkRow(
  alignment: Hsp["alignment"],
  querySpan: number,
  subjectSpan: number,
  search: ResidueSearch | undefined,
  isGuessed: boolean,
): void {
  const columns = columnCount(alignment);
  if (search && hasRows(alignment)) return;
  const query = inResidues(querySpan, search?.translatesQuery);
  const subject = inResidues(subjectSpan, search?.translatesSubject);
  const slack = shiftSlack(search, columns);
  const mayHaveShifts = slack > 0 && 2 * query > columns;
  if (!Number.isInteger(subject) || !Number.isInteger(query) && !mayHaveShifts) {
    throw new InputError(
      brokenCodons().message +
        (isGuessed ? "" : ". Or a different program made the table; check --program"),
    );
  }
  if (columns < Math.max(query - slack, subject) || columns > query + subject) {
    throw new InputError(
      `an alignment of ${columns} columns cannot span ${querySpan} query and ${subjectSpan} ` +
        "subject positions. Either the coordinates are those of whole sequences (as in " +
        "VSEARCH's --blast6out; use its --samout), or a different program made the table " +
        "(see --program), or the row is truncated",
    );
  }
  const isTooUnlike = isGuessed && !search && !hasRows(alignment) &&
    alignment.mismatches > (1 - MIN_NUCLEOTIDE_IDENTITY) * columns;
  if (isTooUnlike) {
    throw new InputError(
      "the identity of this row is too low for a nucleotide search; name the search with " +
        "--program, as in --program blastp",
    );
  }
}
