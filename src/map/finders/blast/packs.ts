/** Most of blastn's time goes to bookkeeping for each sequence, so one holds many reads: a pack. */

import { ByteWriter } from "../../../io/byte_writer.ts";
import { emptyList } from "../../../model/few.ts";
import { type QueryRange, querySpan } from "../../../model/hit.ts";
import { N } from "../../../model/nucleotides.ts";
import { allocateWords } from "../../../model/slab.ts";
import { type ReadRows, SearchedRead } from "../../searched_read.ts";
import type { ScoredSeed } from "../seeds.ts";

/** An extension hardly ever crosses so many N, and none of the k-mers can. */
const SPACER = 24;
const MAX_PACK_BASES = 6000;
/** What is left of a seed that reaches into a neighbouring segment by less is random. */
const MIN_SEED = 8;

export interface Segment extends QueryRange {
  readonly read: SearchedRead;
}

/** The numbers that a pack keeps of each segment. `OFFSET` counts the letters that stand before it. */
const [ROW, START, END, OFFSET] = [0, 1, 2, 3];
const FIELDS = 4;

/** Segments of the reads of one table. As objects, they would swell the heap while BLAST runs. */
export class Pack {
  count = 0;
  length = 0;
  readonly #table: ReadRows;
  readonly #fields: Uint32Array;

  constructor(table: ReadRows, most: number) {
    this.#table = table;
    this.#fields = allocateWords(FIELDS * most);
  }

  hasRoomFor({ read }: Segment): boolean {
    return read.table === this.#table && FIELDS * this.count < this.#fields.length &&
      this.length < MAX_PACK_BASES;
  }

  add(segment: Segment): void {
    if (this.count > 0) this.length += SPACER;
    const at = FIELDS * this.count++;
    this.#fields[at + ROW] = segment.read.row;
    this.#fields[at + START] = segment.queryStart;
    this.#fields[at + END] = segment.queryEnd;
    this.#fields[at + OFFSET] = this.length;
    this.length += querySpan(segment);
  }

  segmentAt(index: number): Segment {
    const [fields, at] = [this.#fields, FIELDS * index];
    const read = new SearchedRead(this.#table, fields[at + ROW]);
    return { read, queryStart: fields[at + START], queryEnd: fields[at + END] };
  }

  offsetAt(index: number): number {
    return this.#fields[FIELDS * index + OFFSET];
  }
}

/** Packs of up to `most` segments each. */
export function packSegments(segments: Iterable<Segment>, most: number): Pack[] {
  const packs: Pack[] = [];
  for (const segment of segments) {
    if (!packs.at(-1)?.hasRoomFor(segment)) packs.push(new Pack(segment.read.table, most));
    packs[packs.length - 1].add(segment);
  }
  return packs;
}

/** The letters of each pack, which are valid until the next. */
export function* lettersOf(packs: readonly Pack[]): Generator<Uint8Array> {
  const buffer = new ByteWriter();
  for (const pack of packs) {
    const letters = buffer.reserve(pack.length).bytes.subarray(0, pack.length).fill(N);
    for (let i = 0; i < pack.count; i++) {
      const { read, queryStart, queryEnd } = pack.segmentAt(i);
      letters.set(read.bases().subarray(queryStart - 1, queryEnd), pack.offsetAt(i));
    }
    yield letters;
  }
}

/** FASTA in which their indexes name the packs. `mask` may change the letters of each. */
export function fastaOf(packs: readonly Pack[], mask?: (bases: Uint8Array) => void): Uint8Array {
  const out = new ByteWriter().reserve(packs.reduce((sum, { length }) => sum + length + 16, 0));
  let index = 0;
  for (const letters of lettersOf(packs)) {
    mask?.(letters);
    out.text(`>${index++}\n`);
    out.copy(letters);
    out.text("\n");
  }
  return out.written();
}

/** For each segment of a pack, its seeds in the read's own positions. */
export function shareOut(pack: Pack, seeds: readonly ScoredSeed[]): ScoredSeed[][] {
  const shares: ScoredSeed[][] = [];
  for (let index = 0; index < pack.count; index++) shares.push(emptyList());
  for (const seed of seeds) {
    let index = pack.count - 1;
    while (pack.offsetAt(index) >= seed.queryStart) index--;
    for (; index < pack.count && pack.offsetAt(index) < seed.queryEnd; index++) {
      const [segment, offset] = [pack.segmentAt(index), pack.offsetAt(index)];
      const start = Math.max(seed.queryStart, offset + 1);
      const end = Math.min(seed.queryEnd, offset + querySpan(segment));
      if (end - start + 1 < MIN_SEED) continue;
      const shift = segment.queryStart - 1 - offset;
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
