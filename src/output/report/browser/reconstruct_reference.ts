/**
 * Recovers the reference from the alignments, so that the report's genome browser can show
 * mismatches when the run had no reference bases. A record's `hit` is its alignment, which an
 * unmapped record lacks.
 */

import { decodeText } from "../../../model/util/ascii.ts";
import {
  codeOf,
  consumesQuery,
  consumesReference,
  lengthOf,
  SKIP,
} from "../../../model/sam/cigar.ts";
import { IDENTICAL } from "../../../model/hsp.ts";
import { orientedBases, type SamRecord } from "../../../model/sam/sam_record.ts";

/**
 * Fills in the bases of `sequence` that a record covers, derived from its SEQ, CIGAR and MD. Where
 * MD shows a match (`IDENTICAL`, the code of `=`), the base is the read's; otherwise it is the
 * letter in MD. Introns (`SKIP`) are left as they are.
 */
export function reconstructReference(sequence: Uint8Array, record: SamRecord): void {
  const bases = orientedBases(record);
  let position = record.position - 1;
  let readOffset = 0;
  // The MD tag expanded to one character per reference base, with = for a match.
  const expandedMd = decodeText(record.hit!.md!).replace(
    /\d+|\^/g,
    (run) => "=".repeat(Number(run) || 0),
  );
  let mdOffset = 0;
  for (const packed of record.cigar) {
    const [length, code] = [lengthOf(packed), codeOf(packed)];
    for (let i = 0; consumesReference(code) && code !== SKIP && i < length; i++) {
      const letter = expandedMd.charCodeAt(mdOffset++);
      sequence[position + i] = letter === IDENTICAL ? bases[readOffset + i] : letter;
    }
    if (consumesReference(code)) position += length;
    if (consumesQuery(code)) readOffset += length;
  }
}
