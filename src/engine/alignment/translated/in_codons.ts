/**
 * Converts protein coordinates in search results to nucleotide coordinates, so that later steps
 * count only in bases. An HSP's `reading` says, for its query and its subject, whether that is a
 * protein or a strand of a translated nucleotide sequence. It is absent in a nucleotide search.
 */

import { CODON, type Hsp, type QueryHits, type Subject } from "../../../model/hsp.ts";

/**
 * Converts the positions and lengths of all proteins in the results. Residue p starts at base 3p-2.
 */
export async function* inCodons(
  results: AsyncIterable<readonly QueryHits[]>,
): AsyncGenerator<readonly QueryHits[]> {
  for await (const queries of results) {
    yield queries.some(isTranslatedQuery) ? queries.map(queryInCodons) : queries;
  }
}

function isTranslatedQuery({ hsps }: QueryHits): boolean {
  return hsps.length > 0 && hsps[0].reading !== undefined;
}

/** Converts a query's HSPs, and also its own length if it is a protein. */
function queryInCodons(query: QueryHits): QueryHits {
  const isProtein = query.hsps[0]?.reading?.query === "protein";
  return { ...isProtein ? tripled(query) : query, hsps: query.hsps.map(hspInCodons) };
}

/** Converts the coordinates of whichever sides of an HSP are proteins. */
function hspInCodons(hsp: Hsp): Hsp {
  return {
    ...hsp,
    ...hsp.reading?.query === "protein" &&
      { queryStart: firstBaseOf(hsp.queryStart), queryEnd: CODON * hsp.queryEnd },
    ...hsp.reading?.subject === "protein" && {
      subject: tripled(hsp.subject),
      subjectStart: firstBaseOf(hsp.subjectStart),
      subjectEnd: CODON * hsp.subjectEnd,
    },
  };
}

function firstBaseOf(residue: number): number {
  return CODON * (residue - 1) + 1;
}

/** A protein with its length, if known, converted from residues to bases. */
function tripled<Sequence extends Subject>(protein: Sequence): Sequence {
  return { ...protein, length: protein.length && CODON * protein.length };
}

/**
 * Whether a query's reported length, if any, matches a read of `bases` bases. The coding sequence
 * of a protein query may be one codon longer, for its stop codon. A mismatch shows that the results
 * belong to another read, or that the read was trimmed.
 */
export function hasLength({ length, hsps }: QueryHits, bases: number): boolean {
  if (length === undefined || length === bases) return true;
  // Without an HSP, the query may be a protein whose length is still in residues.
  if (hsps.length === 0) return bases === CODON * length || bases === CODON * (length + 1);
  return hsps[0].reading?.query === "protein" && bases === length + CODON;
}
