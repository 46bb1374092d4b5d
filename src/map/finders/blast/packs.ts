/**
 * Most of blastn's time is overhead per sequence, so many reads are concatenated into one sequence,
 * separated by runs of N. Such a sequence is a pack. A segment is the part of a read to be
 * searched: all of a short read, or a piece of a long one. A seed is an ungapped match.
 *
 * Packs are used when `map` asks BLAST only for seeds, which our own aligner then completes. A
 * table (`ReadRows`) holds one batch of reads, with a row for each distinct sequence. A spacer is
 * the run of N between two segments.
 */

import { ByteWriter } from "../../../io/byte_writer.ts";
import { emptyList } from "../../../model/util/few.ts";
import { type QueryRange, querySpan } from "../../../model/sam/hit.ts";
import { N } from "../../../model/sequence/nucleotides.ts";
import { allocateWords } from "../../../model/util/slab.ts";
import { type ReadRows, SearchedRead } from "../../searched_read.ts";
import type { ScoredSeed } from "../seeds.ts";
import { MAX_PACK_BASES, MIN_SEED, SPACER } from "./thresholds.ts";

export interface Segment extends QueryRange {
  readonly read: SearchedRead;
}

/** The fields of a segment: its read's row, its range in the read, and its offset in the pack. */
const [ROW, START, END, OFFSET] = [0, 1, 2, 3];
const FIELDS = 4;

/** Segments from one table of reads, stored as integers to keep the heap small while BLAST runs. */
export class Pack {
  count = 0;
  length = 0;
  readonly #table: ReadRows;
  readonly #fields: Uint32Array;

  constructor(table: ReadRows, maxSegments: number) {
    this.#table = table;
    this.#fields = allocateWords(FIELDS * maxSegments);
  }

  /** Whether the segment is from the same table, and the pack is below both of its size limits. */
  hasRoomFor({ read }: Segment): boolean {
    return read.table === this.#table && FIELDS * this.count < this.#fields.length &&
      this.length < MAX_PACK_BASES;
  }

  /** Appends a segment after a spacer. Only its coordinates are stored, not its bases. */
  add(segment: Segment): void {
    if (this.count > 0) this.length += SPACER;
    const at = FIELDS * this.count++;
    this.#fields[at + ROW] = segment.read.row;
    this.#fields[at + START] = segment.queryStart;
    this.#fields[at + END] = segment.queryEnd;
    this.#fields[at + OFFSET] = this.length;
    this.length += querySpan(segment);
  }

  /** Recreates segment `index` from its stored fields: its read, and its 1-based range there. */
  segmentAt(index: number): Segment {
    const [fields, at] = [this.#fields, FIELDS * index];
    const read = new SearchedRead(this.#table, fields[at + ROW]);
    return { read, queryStart: fields[at + START], queryEnd: fields[at + END] };
  }

  /** The zero-based position in the pack's sequence at which segment `index` starts. */
  offsetAt(index: number): number {
    return this.#fields[FIELDS * index + OFFSET];
  }
}

/**
 * Groups segments, in order, into packs of up to `maxSegments` each. A pack also ends with its
 * table, or once it has `MAX_PACK_BASES`.
 */
export function packSegments(segments: Iterable<Segment>, maxSegments: number): Pack[] {
  const packs: Pack[] = [];
  for (const segment of segments) {
    if (!packs.at(-1)?.hasRoomFor(segment)) packs.push(new Pack(segment.read.table, maxSegments));
    packs[packs.length - 1].add(segment);
  }
  return packs;
}

/**
 * Yields the sequence of each pack in a reused buffer, valid until the next is requested. This is
 * what BLAST searches: the bases of the segments, with N between them.
 */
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

/**
 * The packs as FASTA queries for BLAST, named by index. `mask` may soft-mask each sequence in
 * place.
 */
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

/**
 * Assigns a pack's seeds to its segments, and converts them from pack to read coordinates. A seed
 * that crosses a spacer is trimmed to each segment that it overlaps. A part shorter than `MIN_SEED`
 * is dropped as a chance match, and a part scores at most its length.
 */
export function splitBySegment(pack: Pack, seeds: readonly ScoredSeed[]): ScoredSeed[][] {
  const seedsBySegment: ScoredSeed[][] = [];
  for (let index = 0; index < pack.count; index++) seedsBySegment.push(emptyList());
  for (const seed of seeds) {
    let index = pack.count - 1;
    while (pack.offsetAt(index) >= seed.queryStart) index--;
    for (; index < pack.count && pack.offsetAt(index) < seed.queryEnd; index++) {
      const [segment, offset] = [pack.segmentAt(index), pack.offsetAt(index)];
      const start = Math.max(seed.queryStart, offset + 1);
      const end = Math.min(seed.queryEnd, offset + querySpan(segment));
      if (end - start + 1 < MIN_SEED) continue;
      const shift = segment.queryStart - 1 - offset;
      seedsBySegment[index].push({
        reference: seed.reference,
        reverse: seed.reverse,
        start: seed.start + (seed.reverse ? seed.queryEnd - end : start - seed.queryStart),
        queryStart: start + shift,
        queryEnd: end + shift,
        score: Math.min(seed.score, end - start + 1),
      });
    }
  }
  return seedsBySegment;
}
