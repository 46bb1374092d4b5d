import { ByteWriter } from "../../io/byte_writer.ts";
import type { Sink } from "../../io/source.ts";
import { END_MARKER } from "../../model/bam.ts";
import { BLOCK_BYTES, blockSize, deflateBlocks } from "./bgzf_blocks.ts";

/** Some milliseconds of work: worth a message to another thread. */
const BATCH_BYTES = 8 * BLOCK_BYTES;
const MAX_PENDING_BATCHES = 32;

/** Has another thread make BGZF blocks of a copy of `bytes`, unless all are busy. */
export type DeflateElsewhere = (
  bytes: Uint8Array,
  level: number,
) => Promise<Uint8Array> | undefined;

interface Batch {
  blocks: Uint8Array | undefined;
  readonly done: Promise<unknown>;
}

/** Compresses a stream as BGZF. The bytes that it writes do not depend on who deflates them. */
export class BgzfWriter {
  readonly #sink: Sink;
  readonly #level: number;
  readonly #elsewhere: DeflateElsewhere | undefined;
  readonly #input = new ByteWriter();
  readonly #pending: Batch[] = [];
  /** Where each block since `startSection` stands in the file, and where the next will. */
  #blockOffsets = [0];

  constructor(sink: Sink, level: number, elsewhere?: DeflateElsewhere) {
    this.#sink = sink;
    this.#level = level;
    this.#elsewhere = elsewhere;
  }

  async write(bytes: Uint8Array): Promise<void> {
    while (bytes.length > 0) {
      const part = bytes.subarray(0, BATCH_BYTES - this.#input.length);
      this.#input.reserve(part.length).copy(part);
      bytes = bytes.subarray(part.length);
      if (this.#input.length === BATCH_BYTES) await this.#submit(MAX_PENDING_BATCHES);
    }
  }

  /** Starts a new block, from which `virtualOffset` counts. */
  async startSection(): Promise<void> {
    await this.#submit(0);
    this.#blockOffsets = this.#blockOffsets.slice(-1);
  }

  async finish(): Promise<void> {
    await this.#submit(0);
    await this.#sink(END_MARKER);
  }

  /** The virtual file offset of a byte of the section. Valid after `finish`. */
  virtualOffset(position: number): bigint {
    const block = Math.floor(position / BLOCK_BYTES);
    return BigInt(this.#blockOffsets[block]) << 16n | BigInt(position % BLOCK_BYTES);
  }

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
    // Lets the answers of other threads in, so that they get more work.
    if (pending.length > 0) await new Promise(setImmediate);
  }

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
    // A failure is thrown where the batch is awaited, in its turn.
    batch.done.catch(() => {});
    return batch;
  }
}
