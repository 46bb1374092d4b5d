/** Tells a search of amino acids by its rows, since most tables do not name their program. */

import { decodeText } from "../../src/model/ascii.ts";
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

/** No scores for bases gain below this share of identical columns. */
const MIN_NUCLEOTIDE_IDENTITY = 0.45;
/** The noisiest reads lose or gain about this share of their length. */
const MAX_SHIFT_SHARE = 0.05;

/** The search that a row is of, or nothing if it may be one of bases. */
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
  // Without its -a, MMseqs2 gives the longer span for the length.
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

/** How many residues' worth of bases the frameshifts of a search like blastx can add or take. */
function shiftSlack(search: ResidueSearch | undefined, columns: number): number {
  return search?.translatesQuery && !search.translatesSubject ? 1 + MAX_SHIFT_SHARE * columns : 0;
}

function inResidues(span: number, isTranslated: boolean | undefined): number {
  return isTranslated ? span / CODON : span;
}

/** Throws unless a row can be of this search, or else of one of bases. */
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
      brokenCodons().message + (isGuessed ? "" : ". Or the program was another"),
    );
  }
  if (columns < Math.max(query - slack, subject) || columns > query + subject) {
    throw new InputError(
      `an alignment of ${columns} columns cannot span ${querySpan} and ${subjectSpan}. Either the ` +
        "ends are those of whole sequences (VSEARCH's --blast6out: use its --samout), the search " +
        "was another than it seems (see --program), or the row is truncated",
    );
  }
  const isTooUnlike = isGuessed && !search && !hasRows(alignment) &&
    alignment.mismatches > (1 - MIN_NUCLEOTIDE_IDENTITY) * columns;
  if (isTooUnlike) {
    throw new InputError(
      "this row has too few identical columns for bases; pass --program blastp, or whichever it was",
    );
  }
}
