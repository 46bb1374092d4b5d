/**
 * Holds the input of `consensus`, which looks through the reads again whenever its working
 * sequences have changed. A template is a read or read pair. A spool is a byte buffer that
 * overflows to a temporary file.
 */

import { ByteWriter } from "../../io/byte_writer.ts";
import { packTemplate, Unpacker } from "../../io/packing.ts";
import { type OpenScratch, Spool } from "../../io/spool.ts";
import type { Template } from "../../model/read.ts";

/** Reads beyond this size go to a temporary file. */
const MEMORY_BYTES = 16 * 1024 * 1024;
/** Templates (reads or read pairs) are written and scanned in blocks of about this size. */
const BLOCK_BYTES = 256 * 1024;

/** A stored template during a scan. Its fields are valid only until the next one is visited. */
export interface StoredTemplate {
  /** Its number in the input. */
  id: number;
  /** The block that holds it, and the start and end of each read's bases in that. */
  block: Uint8Array;
  readonly bounds: number[];
  /** Makes a lasting copy. */
  unpack(): Template;
}

/** All reads of a run, in temporary storage, so that they can be scanned any number of times. */
export class ReadStore {
  templateCount = 0;
  readCount = 0;
  pairCount = 0;
  readonly #spool: Spool;
  readonly #block = new ByteWriter();
  readonly #blockEnds: number[] = [];
  readonly #onIdle: (() => Promise<void>) | undefined;

  /** `onIdle` is awaited after each block of a scan, so that signals get through. */
  constructor(openScratch: OpenScratch, onIdle?: () => Promise<void>) {
    this.#spool = new Spool(openScratch, MEMORY_BYTES);
    this.#onIdle = onIdle;
  }

  /** Appends a template. Its number in the input is the count of those added before it. */
  add(template: Template): void {
    packTemplate(this.#block, template);
    this.templateCount++;
    this.readCount += template.reads.length;
    this.pairCount += template.reads.length - 1;
    if (this.#block.length >= BLOCK_BYTES) this.#endBlock();
  }

  /**
   * Visits each template in order. Most are only looked at, so none is unpacked unless asked for.
   */
  async scan(visit: (stored: StoredTemplate) => void): Promise<void> {
    let start = 0;
    const stored: StoredTemplate = {
      id: 0,
      block: new Uint8Array(0),
      bounds: [],
      unpack: () => new Unpacker(stored.block.subarray(start)).template(),
    };
    const addBounds = (at: number, length: number): number => stored.bounds.push(at, at + length);
    for (const block of this.#blocks()) {
      stored.block = block;
      for (const packed = new Unpacker(block); !packed.isAtEnd; stored.id++) {
        start = packed.position;
        stored.bounds.length = 0;
        packed.skipTemplate(addBounds);
        visit(stored);
      }
      await this.#onIdle?.();
    }
  }

  /** The unpacked templates in batches, for mapping, each with its number in the input. */
  *batches(): Generator<{ id: number; template: Template }[]> {
    let id = 0;
    for (const block of this.#blocks()) {
      const batch = [];
      for (const packed = new Unpacker(block); !packed.isAtEnd;) {
        batch.push({ id: id++, template: packed.template() });
      }
      yield batch;
    }
  }

  close(): void {
    this.#spool.close();
  }

  /** The stored blocks in order. They share one buffer, so each is valid only until the next. */
  *#blocks(): Generator<Uint8Array> {
    this.#endBlock();
    let buffer = new Uint8Array(0);
    for (const [index, end] of this.#blockEnds.entries()) {
      const start = this.#blockEnds[index - 1] ?? 0;
      if (buffer.length < end - start) buffer = new Uint8Array(2 * (end - start));
      const block = buffer.subarray(0, end - start);
      this.#spool.readAt(block, start);
      yield block;
    }
  }

  /** Moves the templates added since the last block to the spool, where a scan can read them. */
  #endBlock(): void {
    if (this.#block.length === 0) return;
    this.#spool.append(this.#block.take());
    this.#blockEnds.push(this.#spool.size);
  }
}
