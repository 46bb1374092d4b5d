/**
 * BGZF is BAM's compression: independent gzip blocks. A batch is several blocks that are compressed
 * as one job. The index points at records by virtual offsets: the file offset of a block in the
 * upper 48 bits, and the position within it in the lower 16. A `Sink` is a function that writes
 * bytes to an output.
 */

import { ByteWriter } from "../../io/byte_writer.ts";
import type { Sink } from "../../io/source.ts";
import { END_MARKER } from "../../model/sam/bam.ts";
import { BLOCK_BYTES, blockSize, deflateBlocks } from "./bgzf_blocks.ts";

/** Compressing a batch takes a few milliseconds, enough to justify a message to another thread. */
const BATCH_BYTES = 8 * BLOCK_BYTES;
/** Bounds the memory of the batches that wait to be written, at about 16 MB. */
const MAX_PENDING_BATCHES = 32;

/**
 * Compresses a copy of `bytes` into BGZF blocks on another thread, or returns nothing if none is
 * free.
 */
export type DeflateElsewhere = (
  bytes: Uint8Array,
  level: number,
) => Promise<Uint8Array> | undefined;

interface Batch {
  blocks: Uint8Array | undefined;
  readonly done: Promise<unknown>;
}

/**
 * Compresses a stream as BGZF, in order. The output is the same whichever thread compresses a
 * batch.
 */
export class BgzfWriter {
  readonly #sink: Sink;
  readonly #level: number;
  readonly #elsewhere: DeflateElsewhere | undefined;
  readonly #input = new ByteWriter();
  readonly #pending: Batch[] = [];
  /** The file offset of each block since `startSection`, and of the next block. */
  #blockOffsets = [0];

  constructor(sink: Sink, level: number, elsewhere?: DeflateElsewhere) {
    this.#sink = sink;
    this.#level = level;
    this.#elsewhere = elsewhere;
  }

  /** Buffers a copy of `bytes`, and submits each batch for compression as it fills. */
  async write(bytes: Uint8Array): Promise<void> {
    while (bytes.length > 0) {
      const part = bytes.subarray(0, BATCH_BYTES - this.#input.length);
      this.#input.reserve(part.length).copy(part);
      bytes = bytes.subarray(part.length);
      if (this.#input.length === BATCH_BYTES) await this.#submit(MAX_PENDING_BATCHES);
    }
  }

  /**
   * Starts a new block, from which the positions passed to `virtualOffset` are counted. It is
   * called after the header, so that the index can count from the first record.
   */
  async startSection(): Promise<void> {
    await this.#submit(0);
    this.#blockOffsets = this.#blockOffsets.slice(-1);
  }

  /**
   * Writes all that remains, and then the EOF marker by which readers know the file is complete.
   */
  async finish(): Promise<void> {
    await this.#submit(0);
    await this.#sink(END_MARKER);
  }

  /** The BGZF virtual offset of an uncompressed position in the section. Valid after `finish`. */
  virtualOffset(position: number): bigint {
    const block = Math.floor(position / BLOCK_BYTES);
    return BigInt(this.#blockOffsets[block]) << 16n | BigInt(position % BLOCK_BYTES);
  }

  /**
   * Starts compressing the buffered input, then writes finished batches in order. It waits until at
   * most `mayStayPending` are left.
   */
  async #submit(mayStayPending: number): Promise<void> {
    const pending = this.#pending;
    pending.push(this.#deflate(this.#input.take()));
    while (pending.length > mayStayPending || pending[0]?.blocks) {
      const batch = pending.shift()!;
      await batch.done;
      const blocks = batch.blocks!;
      const offsets = this.#blockOffsets;
      for (let at = 0; at < blocks.length; at += blockSize(blocks, at)) {
        offsets.push(offsets[offsets.length - 1] + blockSize(blocks, at));
      }
      await this.#sink(blocks);
    }
    // Yield to the event loop, so that the workers' replies arrive and they can take more work.
    if (pending.length > 0) await new Promise(setImmediate);
  }

  /** Compresses a batch: on another thread if it is full and one is free, and otherwise here. */
  #deflate(bytes: Uint8Array): Batch {
    const promised = bytes.length === BATCH_BYTES
      ? this.#elsewhere?.(bytes, this.#level)
      : undefined;
    if (promised === undefined) {
      const out = new ByteWriter();
      deflateBlocks(bytes, this.#level, out);
      return { blocks: out.written(), done: Promise.resolve() };
    }
    const batch: Batch = { blocks: undefined, done: promised.then((made) => batch.blocks = made) };
    // Avoid an unhandled rejection: a failure is thrown when this batch is awaited.
    batch.done.catch(() => {});
    return batch;
  }
}
