/** Most of blastn's time goes to bookkeeping for each sequence, so one holds many reads: a pack. */

import { firstIndex } from "../../../engine/policies/first_index.ts";
import { ByteWriter } from "../../../io/byte_writer.ts";
import { type QueryRange, querySpan } from "../../../model/hit.ts";
import { N } from "../../../model/nucleotides.ts";
import type { SearchedRead } from "../../searched_read.ts";
import type { ScoredSeed } from "../seeds.ts";

/** An extension hardly ever crosses so many N, and none of the words can. */
const SPACER = 24;
const MAX_PACK_BASES = 6000;
/** What is left of a seed that reaches into a neighbouring segment by less is random. */
const MIN_SEED = 8;

export interface Segment extends QueryRange {
  readonly read: SearchedRead;
}

export interface Pack {
  readonly segments: Segment[];
  /** How many letters of the pack stand before each segment. */
  readonly offsets: number[];
  length: number;
}

/** Packs of up to `most` segments each. */
export function packSegments(segments: readonly Segment[], most: number): Pack[] {
  const packs: Pack[] = [];
  for (const segment of segments) {
    let pack = packs.at(-1);
    if (pack && pack.segments.length < most && pack.length < MAX_PACK_BASES) pack.length += SPACER;
    else packs.push(pack = { segments: [], offsets: [], length: 0 });
    pack.segments.push(segment);
    pack.offsets.push(pack.length);
    pack.length += querySpan(segment);
  }
  return packs;
}

/** FASTA in which their indexes name the packs. `mask` may change the letters of each. */
export function fastaOf(packs: readonly Pack[], mask?: (bases: Uint8Array) => void): Uint8Array {
  const out = new ByteWriter().reserve(packs.reduce((sum, { length }) => sum + length + 16, 0));
  packs.forEach(({ segments, offsets, length }, index) => {
    out.text(`>${index}\n`);
    const letters = out.bytes.subarray(out.length, out.length += length).fill(N);
    segments.forEach(({ read, queryStart, queryEnd }, i) => {
      letters.set(read.bases().subarray(queryStart - 1, queryEnd), offsets[i]);
    });
    mask?.(letters);
    out.text("\n");
  });
  return out.written();
}

/** For each segment of a pack, its seeds in the read's own positions. */
export function shareOut(
  { segments, offsets }: Pack,
  seeds: readonly ScoredSeed[],
): ScoredSeed[][] {
  const shares = segments.map((): ScoredSeed[] => []);
  for (const seed of seeds) {
    const first = firstIndex(offsets, (offset) => offset >= seed.queryStart) - 1;
    for (let index = first; index < segments.length && offsets[index] < seed.queryEnd; index++) {
      const start = Math.max(seed.queryStart, offsets[index] + 1);
      const end = Math.min(seed.queryEnd, offsets[index] + querySpan(segments[index]));
      if (end - start + 1 < MIN_SEED) continue;
      const shift = segments[index].queryStart - 1 - offsets[index];
      shares[index].push({
        reference: seed.reference,
        reverse: seed.reverse,
        start: seed.start + (seed.reverse ? seed.queryEnd - end : start - seed.queryStart),
        queryStart: start + shift,
        queryEnd: end + shift,
        score: Math.min(seed.score, end - start + 1),
      });
    }
  }
  return shares;
}
