import type { Hit } from "../../../model/hit.ts";
import type { InsertSize } from "../../../model/insert_size.ts";
import { reverseComplement } from "../../../model/nucleotides.ts";
import { copyBytes } from "../../../model/slab.ts";
import { align } from "../../alignment/align.ts";
import { bestDiagonal } from "../../alignment/best_diagonal.ts";
import { bitsOf, BLASTN_SCORING } from "../../alignment/scoring.ts";
import { traceRows } from "../../alignment/trace_rows.ts";
import type { ReferenceTable } from "../../reference/reference_table.ts";
import { mateRange, pairFit } from "./pair_fit.ts";

/** A chance alignment in the window must be this unlikely. */
const MAX_EVALUE = 1e-3;
/** Most windows hold no mate, and counting shared words shows that at a hundredth of the cost. */
const MIN_WORDS = 7;
/** How far gaps may take an alignment from its best diagonal. */
const MIN_DRIFT = 16;
const DRIFT_PER_BASE = 0.1;
/** Larger windows come only from an insert size that says nothing. */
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
  const window = reference.bases(anchor.reference, start, end)!;
  const { diagonal, words } = bestDiagonal(query, window);
  if (words < MIN_WORDS) return;
  const drift = MIN_DRIFT + Math.floor(read.length * DRIFT_PER_BASE);
  const skipped = Math.max(0, diagonal - drift);
  const band = { low: diagonal - skipped - drift, high: Math.max(0, diagonal - skipped + drift) };
  const found = align(query, window.subarray(skipped), BLASTN_SCORING, band, "local");
  if (cells * 2 ** -bitsOf(found.score) > MAX_EVALUE) return;
  if (reverse) [found.query, found.subject].forEach(reverseComplement);
  const ends = {
    queryStart: (reverse ? read.length - found.queryEnd : found.queryStart) + 1,
    queryEnd: reverse ? read.length - found.queryStart : found.queryEnd,
    subjectStart: start + skipped + found.subjectStart,
    subjectEnd: start + skipped + found.subjectEnd - 1,
    reverse,
  };
  const hit = traceRows(ends, found, anchor.reference, read)!;
  return pairFit(anchor, anchorMate, hit, insert) > 0 ? hit : undefined;
}
