/** Most of blastn's time goes to bookkeeping for each query, so a query holds many reads. */

import { ByteWriter } from "../io/byte_writer.ts";
import { querySpan } from "../model/hit.ts";
import { N } from "../model/nucleotides.ts";
import type { SearchedRead, Stretch } from "./search_context.ts";

/** An extension hardly ever crosses so many N, and none of the seeds can. */
const SPACER = 24;
/** A long stretch is cut up, so that the limits on a query's hits mean the same for any read. */
const MAX_SEGMENT = 1024;
/** Longer than any seed, so that none is lost at a cut. */
const SEGMENT_OVERLAP = 32;
const MAX_PACK_BASES = 6000;

export interface Pack<Read extends SearchedRead> {
  readonly segments: Stretch<Read>[];
  /** How many letters of the query stand before each segment. */
  readonly offsets: number[];
}

export function cutIntoSegments<Read extends SearchedRead>(
  stretches: readonly Stretch<Read>[],
): Stretch<Read>[] {
  const segments: Stretch<Read>[] = [];
  for (const stretch of stretches) {
    const { read, queryEnd: end } = stretch;
    let { queryStart } = stretch;
    for (; end - queryStart >= MAX_SEGMENT; queryStart += MAX_SEGMENT - SEGMENT_OVERLAP) {
      segments.push({ read, queryStart, queryEnd: queryStart + MAX_SEGMENT - 1 });
    }
    segments.push(
      queryStart === stretch.queryStart ? stretch : { read, queryStart, queryEnd: end },
    );
  }
  return segments;
}

/** The packs of up to `most` segments each, and the FASTA in which their indexes name them. */
export function packSegments<Read extends SearchedRead>(
  segments: readonly Stretch<Read>[],
  most: number,
): { packs: Pack<Read>[]; fasta: Uint8Array } {
  const packs: Pack<Read>[] = [];
  const size = segments.reduce((sum, segment) => sum + querySpan(segment) + SPACER, SPACER);
  const out = new ByteWriter().reserve(size);
  let start = 0;
  for (const segment of segments) {
    let pack = packs.at(-1);
    if (pack && pack.segments.length < most && out.length - start < MAX_PACK_BASES) {
      out.bytes.fill(N, out.length, out.length += SPACER);
    } else {
      out.text(`${pack ? "\n" : ""}>${packs.length}\n`);
      packs.push(pack = { segments: [], offsets: [] });
      start = out.length;
    }
    pack.segments.push(segment);
    pack.offsets.push(out.length - start);
    const bases = segment.read.bases();
    out.copy(
      querySpan(segment) === bases.length
        ? bases
        : bases.subarray(segment.queryStart - 1, segment.queryEnd),
    );
  }
  out.text("\n");
  return { packs, fasta: out.written() };
}
