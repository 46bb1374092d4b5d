/**
 * A step in converting an HSP to a SAM alignment, for results that do not spell out every base. An
 * HSP's "rows" are its gapped query and subject sequences; both are needed in full to build the
 * CIGAR and the MD tag.
 */

import { type AlignedRows, GAP, IDENTICAL } from "../../model/hsp.ts";
import { IS_ACGT } from "../../model/sequence/nucleotides.ts";
import { copyBytes } from "../../model/util/slab.ts";

/**
 * Completes an HSP's gapped sequences. Formats such as BTOP only mark identical columns, without
 * giving the base, so it is copied from `queryBases`. `subjectBases`, if given, must be in the
 * query's orientation. Returns undefined if they differ from the query in such a column, unless
 * either base is ambiguous.
 */
export function fillIdentities(
  rows: AlignedRows,
  queryBases: Uint8Array,
  subjectBases: Uint8Array | undefined,
): AlignedRows | undefined {
  const query = copyBytes(rows.query);
  const subject = copyBytes(rows.subject);
  for (let column = 0, queryAt = 0, subjectAt = 0; column < query.length; column++) {
    if (query[column] === IDENTICAL && subject[column] === IDENTICAL) {
      const queryBase = queryBases[queryAt];
      const subjectBase = subjectBases ? subjectBases[subjectAt] : queryBase;
      if (queryBase !== subjectBase && IS_ACGT[queryBase] && IS_ACGT[subjectBase]) return;
      query[column] = queryBase;
      subject[column] = subjectBase;
    }
    if (query[column] !== GAP) queryAt++;
    if (subject[column] !== GAP) subjectAt++;
  }
  return { query, subject };
}
