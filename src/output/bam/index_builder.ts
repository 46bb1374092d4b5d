/**
 * The index of a sorted BAM (SAMv1, section 5). A bin is a range of the reference, in a hierarchy
 * of sizes. A chunk is a stretch of the file with records of one bin. A virtual offset locates a
 * byte in the compressed file, and so is known only after compression.
 */

import { ByteWriter } from "../../io/byte_writer.ts";
import {
  CIGAR_COUNT_AT,
  FLAG_AT,
  NAME_AT,
  NAME_LENGTH_AT,
  POSITION_AT,
  REFERENCE_AT,
} from "../../model/sam/bam.ts";
import { codeOf, consumesReference, lengthOf } from "../../model/sam/cigar.ts";
import { NO_REFERENCE, UNMAPPED } from "../../model/sam/sam_record.ts";
import { BAI_DEPTH, binOf, firstBin, MIN_SHIFT } from "./bins.ts";

const MAX_BAI_LENGTH = 2 ** (MIN_SHIFT + 3 * BAI_DEPTH);
/** Chunks closer than this are merged, since a seek costs more than reading about one block. */
const MAX_CHUNK_GAP = 32 * 1024;

/** The index of one sequence. Offsets count uncompressed bytes until the index is encoded. */
interface SequenceIndex {
  /** For each bin, the start and the end of each of its chunks. */
  readonly bins: Map<number, number[]>;
  /** The linear index: for each 16 kb window, the offset of the first record in or after it. */
  readonly windows: number[];
  readonly start: number;
  end: number;
  mapped: number;
  unmapped: number;
}

type VirtualOffset = (position: number) => bigint;

/** Builds the BAI index of sorted BAM records, or a CSI index if a sequence is too long for BAI. */
export class IndexBuilder {
  readonly kind: "bai" | "csi";
  readonly #depth: number;
  readonly #sequenceCount: number;
  readonly #sequences = new Map<number, SequenceIndex>();
  #position = 0;
  #unplaced = 0;

  constructor(lengths: readonly number[]) {
    this.kind = lengths.some((length) => length > MAX_BAI_LENGTH) ? "csi" : "bai";
    this.#depth = this.kind === "bai" ? BAI_DEPTH : BAI_DEPTH + 1;
    this.#sequenceCount = lengths.length;
  }

  /** Adds the next BAM record, which starts at `at` in `view`. */
  add(view: DataView, at: number): void {
    const offset = this.#position;
    const endOffset = this.#position += 4 + view.getInt32(at, true);
    const reference = view.getInt32(at + REFERENCE_AT, true);
    if (reference === NO_REFERENCE) return void this.#unplaced++;
    let sequence = this.#sequences.get(reference);
    if (sequence === undefined) {
      sequence = { bins: new Map(), windows: [], start: offset, end: 0, mapped: 0, unmapped: 0 };
      this.#sequences.set(reference, sequence);
    }
    sequence.end = endOffset;
    if (view.getUint16(at + FLAG_AT, true) & UNMAPPED) sequence.unmapped++;
    else sequence.mapped++;

    const start = view.getInt32(at + POSITION_AT, true);
    const end = start + Math.max(1, spanOf(view, at));
    while (sequence.windows.length <= end - 1 >> MIN_SHIFT) sequence.windows.push(offset);
    const bin = binOf(start, end, this.#depth);
    const chunks = sequence.bins.get(bin);
    if (chunks === undefined) sequence.bins.set(bin, [offset, endOffset]);
    else if (offset - chunks[chunks.length - 1] > MAX_CHUNK_GAP) chunks.push(offset, endOffset);
    else chunks[chunks.length - 1] = endOffset;
  }

  /**
   * The index, not yet compressed. `virtualOffset` converts a position in the uncompressed records.
   */
  encode(virtualOffset: VirtualOffset): Uint8Array {
    const out = new ByteWriter().reserve(20);
    out.text(`${this.kind.toUpperCase()}\x01`);
    if (this.kind === "csi") { for (const value of [MIN_SHIFT, this.#depth, 0]) out.int32(value); }
    out.int32(this.#sequenceCount);
    for (let reference = 0; reference < this.#sequenceCount; reference++) {
      const sequence = this.#sequences.get(reference);
      out.reserve(4).int32(sequence ? sequence.bins.size + 1 : 0);
      if (sequence) this.#writeBins(out, sequence, virtualOffset);
      if (this.kind === "csi") continue;
      const windows = sequence?.windows ?? [];
      out.reserve(4 + 8 * windows.length).int32(windows.length);
      for (const offset of windows) out.uint64(virtualOffset(offset));
    }
    out.reserve(8).uint64(BigInt(this.#unplaced));
    return out.written();
  }

  /**
   * Writes a sequence's bins, and then the pseudo-bin with its counts of mapped and unmapped reads.
   * The specification gives the pseudo-bin the number after the first unused one.
   */
  #writeBins(out: ByteWriter, sequence: SequenceIndex, virtualOffset: VirtualOffset): void {
    const writeBin = (bin: number, firstOverlap: bigint, values: bigint[]): void => {
      out.reserve(16 + 8 * values.length).int32(bin);
      if (this.kind === "csi") out.uint64(firstOverlap);
      out.int32(values.length / 2);
      for (const value of values) out.uint64(value);
    };
    for (const [bin, chunks] of sequence.bins) {
      const firstOverlap = sequence.windows[this.#firstWindowOf(bin)];
      writeBin(bin, virtualOffset(firstOverlap), chunks.map(virtualOffset));
    }
    const { start, end, mapped, unmapped } = sequence;
    const summary = [virtualOffset(start), virtualOffset(end), BigInt(mapped), BigInt(unmapped)];
    writeBin(firstBin(this.#depth + 1) + 1, 0n, summary);
  }

  /**
   * The first window of the linear index that a bin covers. CSI has no linear index, and instead
   * stores that window's offset with each bin.
   */
  #firstWindowOf(bin: number): number {
    let level = this.#depth;
    while (bin < firstBin(level)) level--;
    return (bin - firstBin(level)) * 8 ** (this.#depth - level);
  }
}

/** The number of reference bases that the CIGAR of the BAM record at `at` covers. */
function spanOf(view: DataView, at: number): number {
  const cigarAt = at + NAME_AT + view.getUint8(at + NAME_LENGTH_AT);
  let span = 0;
  for (let i = view.getUint16(at + CIGAR_COUNT_AT, true) - 1; i >= 0; i--) {
    const packed = view.getUint32(cigarAt + 4 * i, true);
    if (consumesReference(codeOf(packed))) span += lengthOf(packed);
  }
  return span;
}
