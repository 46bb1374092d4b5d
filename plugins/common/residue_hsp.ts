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
    "an alignment's bases are no whole codons. A frameshift is taken only in the query of a " +
      "search like blastx; search without blastall's -w",
  );
}

/**
 * An HSP of amino acids. Rows tell which sides were translated, whatever the program is said to be;
 * counts need `search`. A side is on its minus strand if it runs backwards or its frame says so.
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

/** Old BLAST masks the gaps in a masked stretch too. Any of its X will do for them. */
function restoreMaskedGaps({ query, subject }: AlignedRows, span: number): void {
  const residues = ungappedLength(query);
  let surplus = residues - (span > 2 * residues ? span / CODON : span);
  for (let column = 1; column < query.length && surplus >= 1; column++) {
    if (query[column] !== MASK || subject[column] === GAP) continue;
    query[column] = GAP;
    surplus--;
  }
}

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
    throw new InputError("the positions of a protein run backwards; check --program");
  }
  return !isTranslated ? "protein" : from > to || isMarkedMinus ? "minus" : "plus";
}
