/** Converts the HSPs of protein and translated searches. */

import { InputError } from "../../src/model/errors.ts";
import {
  type AlignedRows,
  CODON,
  GAP,
  hasRows,
  type Hsp,
  isShift,
  type Reading,
  ungappedLength,
} from "../../src/model/hsp.ts";
import type { WrittenHsp } from "./oriented_hsp.ts";
import type { ResidueSearch } from "./programs.ts";

const MASK = "X".charCodeAt(0);

export function brokenCodons(): InputError {
  return new InputError(
    "the nucleotide range of an alignment is not a whole number of codons. Frameshifts are " +
      "supported only in the query of a blastx-like search; search again without blastall's -w",
  );
}

/**
 * Converts an amino acid HSP to ascending coordinates, and records how each side was read. If it
 * has aligned rows, their lengths show which sides were translated; otherwise `search` must say. A
 * translated side is on the minus strand if its coordinates are reversed or its frame is negative.
 */
export function residueHsp(
  written: WrittenHsp,
  isQueryMarkedMinus: boolean,
  search?: ResidueSearch,
): Hsp {
  const { queryFrom, queryTo, subjectFrom, subjectTo, alignment } = written;
  const rows = hasRows(alignment) ? alignment : undefined;
  if (rows?.subject.some(isShift)) throw brokenCodons();
  if (rows && !rows.query.some(isShift)) restoreMaskedGaps(rows, Math.abs(queryTo - queryFrom) + 1);
  const query = readingOf(
    queryFrom,
    queryTo,
    isQueryMarkedMinus,
    rows?.query,
    search?.translatesQuery,
  );
  const subject = readingOf(
    subjectFrom,
    subjectTo,
    written.isMarkedMinus,
    rows?.subject,
    search?.translatesSubject,
  );
  if (subject !== "protein" && (Math.abs(subjectTo - subjectFrom) + 1) % CODON !== 0) {
    throw brokenCodons();
  }
  return {
    subject: written.subject,
    queryStart: Math.min(queryFrom, queryTo),
    queryEnd: Math.max(queryFrom, queryTo),
    subjectStart: Math.min(subjectFrom, subjectTo),
    subjectEnd: Math.max(subjectFrom, subjectTo),
    reverse: query === "minus" !== (subject === "minus"),
    alignment,
    score: written.score,
    bitScore: written.bitScore,
    evalue: written.evalue,
    reading: { query, subject },
  };
}

/**
 * Old BLAST writes X for the gaps within a masked region too, so that the query row has too many
 * residues for its span. This turns the surplus X back into gaps; which ones does not matter.
 */
function restoreMaskedGaps({ query, subject }: AlignedRows, span: number): void {
  const residues = ungappedLength(query);
  let surplus = residues - (span > 2 * residues ? span / CODON : span);
  for (let column = 1; column < query.length && surplus >= 1; column++) {
    if (query[column] !== MASK || subject[column] === GAP) continue;
    query[column] = GAP;
    surplus--;
  }
}

/**
 * How one side was read. It was translated if its span is about three times its number of residues.
 */
function readingOf(
  from: number,
  to: number,
  isMarkedMinus: boolean,
  row: Uint8Array | undefined,
  isSaidTranslated: boolean | undefined,
): Reading {
  const span = Math.abs(to - from) + 1;
  const isTranslated = row ? row.length > 0 && span > 2 * ungappedLength(row) : isSaidTranslated;
  if (!isTranslated && from > to) {
    throw new InputError("the coordinates of a protein are reversed; check --program");
  }
  return !isTranslated ? "protein" : from > to || isMarkedMinus ? "minus" : "plus";
}
