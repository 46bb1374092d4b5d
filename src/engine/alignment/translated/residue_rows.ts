/** Holds the residues of an HSP against the codons of its sides, where those are known. */

import { ANY_CODE, codesEquating, codesGiving, translate } from "../../../model/genetic_codes.ts";
import {
  type AlignedRows,
  type AlignmentCounts,
  GAP,
  IDENTICAL,
  ungappedLength,
} from "../../../model/hsp.ts";
import { alignEndToEnd } from "../align_end_to_end.ts";
import { bandForCounts } from "../rebuild_rows.ts";
import type { Scoring } from "../scoring.ts";

/** One side of an HSP. */
export interface Side {
  /** In the order in which they were read. */
  readonly codons: Uint8Array | undefined;
  /** Whether the first is a protein's first, which is M whatever its codon. */
  readonly startsProtein: boolean;
}

const LOWER_CASE = 0x20;
const MASK = "x".charCodeAt(0);
/** The gap costs of BLOSUM62, and the mean of its diagonal. */
const RESIDUE_SCORING: Scoring = { match: 5, mismatch: 1, gapOpen: 11, gapExtend: 1 };
/** Another genetic code, or gaps in other places, can cost this share of the columns. */
const IDENTITY_SLACK = 0.1;

/** The set of genetic codes under which a side's codons give its row. */
export function codesOfRow(row: Uint8Array, { codons, startsProtein }: Side): number {
  let codes = ANY_CODE;
  if (codons === undefined) return codes;
  for (let column = 0, at = 0; column < row.length; column++) {
    if (row[column] === GAP) continue;
    const isKnown = row[column] !== IDENTICAL && !(startsProtein && at === 0);
    if (isKnown) codes &= codesGiving(codons[at], row[column]);
    at++;
  }
  return codes;
}

/** The set of codes under which the columns that are only marked as identical are so. */
export function codesOfIdentities(rows: AlignedRows, query: Side, subject: Side): number {
  let codes = ANY_CODE;
  if (!query.codons || !subject.codons) return codes;
  for (let column = 0, queryAt = 0, subjectAt = 0; column < rows.query.length; column++) {
    const isStart = query.startsProtein && queryAt === 0 ||
      subject.startsProtein && subjectAt === 0;
    if (rows.query[column] === IDENTICAL && !isStart) {
      codes &= codesEquating(query.codons[queryAt], subject.codons[subjectAt]);
    }
    if (rows.query[column] !== GAP) queryAt++;
    if (rows.subject[column] !== GAP) subjectAt++;
  }
  return codes;
}

/** A row with the side's own residues where the search had masked them. */
export function unmasked(
  row: Uint8Array,
  other: Uint8Array,
  { codons }: Side,
  codes: number,
): Uint8Array {
  const likeliest = codes & -codes;
  let at = 0;
  return codons === undefined ? row : row.map((letter, column) => {
    if (letter !== GAP) at++;
    if ((letter | LOWER_CASE) !== MASK) return letter;
    const isAlike = other[column] !== GAP && codesGiving(codons[at - 1], other[column]) & likeliest;
    return isAlike ? other[column] : translate(codons[at - 1]);
  });
}

/** Aligns the two translations from end to end. Returns nothing where they contradict the counts. */
export function rebuildResidueRows(
  counts: AlignmentCounts,
  queryCodons: Uint8Array,
  subjectCodons: Uint8Array,
): AlignedRows | undefined {
  // In upper case, the aligner takes N for a base that matches nothing.
  const [query, subject] = [queryCodons, subjectCodons].map((codons) => {
    return codons.map((codon) => translate(codon) | LOWER_CASE);
  });
  const band = bandForCounts(query.length, subject.length, counts);
  const rows = alignEndToEnd(query, subject, RESIDUE_SCORING, band);
  return hasClaimedIdentity(rows, counts) ? rows : undefined;
}

/** Whether rebuilt rows have about as many identical columns as the search counted. */
export function hasClaimedIdentity(rows: AlignedRows, counts: AlignmentCounts): boolean {
  const { query, subject } = rows;
  const matches = query.filter((letter, column) =>
    letter === subject[column] ||
    [letter, subject[column]].some((one) => (one | LOWER_CASE) === MASK)
  ).length;
  const claimed = ungappedLength(query) + ungappedLength(subject) - counts.length -
    counts.mismatches;
  return matches >= claimed - IDENTITY_SLACK * counts.length;
}
