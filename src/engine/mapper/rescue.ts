import type { Hit } from "../../model/hit.ts";
import type { InsertSize } from "../../model/insert_size.ts";
import { reverseComplement } from "../../model/nucleotides.ts";
import { copyBytes } from "../../model/slab.ts";
import { align } from "../alignment/align.ts";
import { bitsOf, BLASTN_SCORING } from "../alignment/scoring.ts";
import { traceRows } from "../alignment/trace_rows.ts";
import type { ReferenceTable } from "../reference_table.ts";
import { mateRange, pairFit } from "./pair_fit.ts";

/** A chance alignment in the window must be this unlikely. */
const MAX_EVALUE = 1e-3;
/** A tenth of a second or so. Larger windows come only from an insert size that says nothing. */
const MAX_CELLS = 2 ** 24;

/** Aligns `read` where the mate of `anchor`, a hit of mate `anchorMate`, belongs. */
export function rescueMate(
  anchor: Hit,
  anchorMate: number,
  read: Uint8Array,
  insert: InsertSize,
  reference: ReferenceTable,
): Hit | undefined {
  const { reverse, low, high } = mateRange(anchor, anchorMate, insert);
  const start = Math.max(1, reverse ? low - read.length : low);
  const end = Math.min(reference.lengths[anchor.reference], reverse ? high : high + read.length);
  const cells = read.length * (end - start + 1);
  if (cells <= 0 || cells > MAX_CELLS) return;

  const query = reverse ? reverseComplement(copyBytes(read)) : read;
  const found = align(query, reference.bases(anchor.reference, start, end)!, BLASTN_SCORING);
  if (cells * 2 ** -bitsOf(found.score) > MAX_EVALUE) return;
  if (reverse) [found.query, found.subject].forEach(reverseComplement);
  const ends = {
    queryStart: (reverse ? read.length - found.queryEnd : found.queryStart) + 1,
    queryEnd: reverse ? read.length - found.queryStart : found.queryEnd,
    subjectStart: start + found.subjectStart,
    subjectEnd: start + found.subjectEnd - 1,
    reverse,
  };
  const hit = traceRows(ends, found, anchor.reference, read)!;
  return pairFit(anchor, anchorMate, hit, insert) > 0 ? hit : undefined;
}
