/** Most of blastn's time goes to bookkeeping for each query, so a query holds many reads. */

import { ByteWriter } from "../io/byte_writer.ts";
import { querySpan } from "../model/hit.ts";
import { N } from "../model/nucleotides.ts";
import type { Sought, Stretch } from "./search_context.ts";

/** An extension hardly ever crosses so many N, and none of the seeds can. */
const SPACER = 24;
/** A long stretch is cut up, so that the limits on a query's hits mean the same for any read. */
const MAX_PIECE = 1024;
/** Longer than any seed, so that none is lost at a cut. */
const PIECE_OVERLAP = 32;
const MAX_PACK_BASES = 6000;

export interface Pack<Read extends Sought> {
  readonly pieces: Stretch<Read>[];
  /** How many letters of the query stand before each piece. */
  readonly offsets: number[];
}

export function cutIntoPieces<Read extends Sought>(
  stretches: readonly Stretch<Read>[],
): Stretch<Read>[] {
  const pieces: Stretch<Read>[] = [];
  for (const stretch of stretches) {
    const { read, queryEnd: end } = stretch;
    let { queryStart } = stretch;
    for (; end - queryStart >= MAX_PIECE; queryStart += MAX_PIECE - PIECE_OVERLAP) {
      pieces.push({ read, queryStart, queryEnd: queryStart + MAX_PIECE - 1 });
    }
    pieces.push(queryStart === stretch.queryStart ? stretch : { read, queryStart, queryEnd: end });
  }
  return pieces;
}

/** The packs of up to `most` pieces each, and the FASTA in which their indexes name them. */
export function packPieces<Read extends Sought>(
  pieces: readonly Stretch<Read>[],
  most: number,
): { packs: Pack<Read>[]; fasta: Uint8Array } {
  const packs: Pack<Read>[] = [];
  const size = pieces.reduce((sum, piece) => sum + querySpan(piece) + SPACER, SPACER);
  const out = new ByteWriter().reserve(size);
  let start = 0;
  for (const piece of pieces) {
    let pack = packs.at(-1);
    if (pack && pack.pieces.length < most && out.length - start < MAX_PACK_BASES) {
      out.bytes.fill(N, out.length, out.length += SPACER);
    } else {
      out.text(`${pack ? "\n" : ""}>${packs.length}\n`);
      packs.push(pack = { pieces: [], offsets: [] });
      start = out.length;
    }
    pack.pieces.push(piece);
    pack.offsets.push(out.length - start);
    const bases = piece.read.bases();
    out.copy(
      querySpan(piece) === bases.length
        ? bases
        : bases.subarray(piece.queryStart - 1, piece.queryEnd),
    );
  }
  out.text("\n");
  return { packs, fasta: out.written() };
}
