/**
 * Checks the amino acid rows (gapped sequences) of a translated HSP against the codons of its query
 * and subject. Results do not name their genetic code, so checks return a bit set of the codes that
 * fit.
 *
 * If no code fits, the reads or the reference are not those that were searched. A side is the query
 * or the subject. Counts are the numbers of columns and mismatches that a table reports when it has
 * no rows.
 */

import {
  ANY_CODE,
  codesEquating,
  codesGiving,
  translate,
} from "../../../model/sequence/genetic_codes.ts";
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

/** The query or the subject of an HSP. */
export interface Side {
  /** The aligned codons in reading order, or undefined if the bases are unavailable. */
  readonly codons: Uint8Array | undefined;
  /** Whether the first codon is a start codon, which is translated as M whatever its bases. */
  readonly startsProtein: boolean;
}

const LOWER_CASE = 0x20;
const MASK = "x".charCodeAt(0);
/** BLOSUM62's usual gap costs, with the mean of its diagonal for a match. */
const RESIDUE_SCORING: Scoring = { match: 5, mismatch: 1, gapOpen: 11, gapExtend: 1 };
/** The identity that a recomputed alignment may lose to another genetic code or gap placement. */
const IDENTITY_SLACK = 0.1;

/**
 * The set of genetic codes under which a side's codons translate to its row. 0 if there is none.
 */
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

/**
 * The set of genetic codes under which query and subject encode the same residue in every column
 * that is only marked as identical, as in BTOP. An empty set shows that the HSP does not match the
 * read.
 */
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

/**
 * Replaces the masked residues (X) of a row with the translation of its codons. If the codon can
 * encode the residue of the `other` row under the first of `codes`, that residue is used.
 * Otherwise, residues that the search masked as low complexity would count as mismatches.
 */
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

/**
 * Recomputes the rows of an HSP that has only counts, to give it a CIGAR, by global alignment of
 * the two translations. Returns undefined if the result has a much lower identity than the reported
 * counts.
 */
export function rebuildResidueRows(
  counts: AlignmentCounts,
  queryCodons: Uint8Array,
  subjectCodons: Uint8Array,
): AlignedRows | undefined {
  // Use lower case, because the aligner treats an upper-case N as an unknown base.
  const [query, subject] = [queryCodons, subjectCodons].map((codons) => {
    return codons.map((codon) => translate(codon) | LOWER_CASE);
  });
  const band = bandForCounts(query.length, subject.length, counts);
  const rows = alignEndToEnd(query, subject, RESIDUE_SCORING, band);
  return hasClaimedIdentity(rows, counts) ? rows : undefined;
}

/**
 * Whether recomputed rows have about as many identical columns as reported. X counts as identical.
 * Far fewer show that these are not the sequences that were searched.
 */
export function hasClaimedIdentity(rows: AlignedRows, counts: AlignmentCounts): boolean {
  const { query, subject } = rows;
  const matches = query.filter((letter, column) =>
    letter === subject[column] ||
    [letter, subject[column]].some((one) => (one | LOWER_CASE) === MASK)
  ).length;
  // The two lengths minus the number of columns is the number of columns without a gap.
  const claimed = ungappedLength(query) + ungappedLength(subject) - counts.length -
    counts.mismatches;
  return matches >= claimed - IDENTITY_SLACK * counts.length;
}
