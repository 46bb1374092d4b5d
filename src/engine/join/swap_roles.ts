/**
 * Rewrites search results in which the reference was the query and the reads were the database, so
 * that later steps see the usual roles. An HSP's rows are its gapped sequences, and its `reading`
 * says how each side of a translated search is read.
 */

import { hasRows, type Hsp, type QueryHits } from "../../model/hsp.ts";
import { reverseComplement } from "../../model/sequence/nucleotides.ts";
import { copyBytes } from "../../model/util/slab.ts";

/** `--query-as-reference`: makes each subject a query, with hits on the original query. */
export async function* swapRoles(
  results: AsyncIterable<readonly QueryHits[]>,
): AsyncGenerator<QueryHits[]> {
  for await (const queries of results) yield queries.flatMap(subjectsOf);
}

/**
 * One new query for each subject that `query` hit. The count of HSPs that the reader skipped goes
 * to the first only, so that it is not counted twice.
 */
function subjectsOf(query: QueryHits): QueryHits[] {
  const bySubject = Map.groupBy(query.hsps, (hsp) => hsp.subject.name);
  return [...bySubject].map(([name, hsps], index) => ({
    name,
    length: hsps[0].subject.length,
    hsps: hsps.map((hsp) => swapped(hsp, query)),
    skipped: index === 0 ? query.skipped : 0,
  }));
}

/**
 * The HSP with query and subject exchanged. Rows are always in the direction of the query, so on
 * the minus strand both are reverse-complemented.
 */
function swapped(hsp: Hsp, { name, otherName, length, description }: QueryHits): Hsp {
  const { alignment, reading } = hsp;
  const turned = (row: Uint8Array): Uint8Array => {
    return hsp.reverse && !reading ? reverseComplement(copyBytes(row)) : row;
  };
  return {
    ...hsp,
    subject: { name, otherName, length, description },
    queryStart: hsp.subjectStart,
    queryEnd: hsp.subjectEnd,
    subjectStart: hsp.queryStart,
    subjectEnd: hsp.queryEnd,
    reading: reading && { query: reading.subject, subject: reading.query },
    alignment: hasRows(alignment)
      ? { query: turned(alignment.subject), subject: turned(alignment.query) }
      : alignment,
  };
}
