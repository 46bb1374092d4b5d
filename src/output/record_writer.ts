/**
 * The last steps of the output: `RecordBuffer` encodes records on any thread, and `RecordWriter`
 * sorts and writes them on the main thread. A `Container` is the output format, SAM or BAM. A
 * `Spool` is append-only storage that moves from memory to a temporary file as it grows. A
 * sequence's offset is its start in the concatenation of all reference sequences. `growsWithHits`
 * means that there is no reference file, so sequences join the header as alignments name them.
 */

import { ByteWriter } from "../io/byte_writer.ts";
import { ExternalSorter } from "../io/external_sorter.ts";
import { type OpenScratch, Spool } from "../io/spool.ts";
import { NO_REFERENCE, REVERSE, type SamRecord } from "../model/sam/sam_record.ts";
import type { BamIndex, Container } from "./container.ts";
import type { Encoder } from "./encoder.ts";
import type { HeaderSequences } from "./header.ts";

export const FLUSH_BYTES = 256 * 1024;

export interface RecordWriterOptions {
  /** If set, records are sorted by coordinate, using this many bytes of memory. */
  readonly sortMemory?: number;
  readonly openScratch?: OpenScratch;
}

/** Whole records in the container's encoding. */
export interface EncodedRecords {
  readonly bytes: Uint8Array;
  /** Only when sorting: for each record, its sort key and then its end offset in `bytes`. */
  readonly keys: Float64Array;
}

/**
 * A key for the order of `samtools sort`: by position, forward strand first, unplaced reads last.
 * The position is doubled to leave the lowest bit for the strand.
 */
function sortKeyOf(
  { reference, position, flag }: SamRecord,
  { offsets }: HeaderSequences,
): number {
  if (reference === NO_REFERENCE) return Number.MAX_SAFE_INTEGER;
  return 2 * (offsets[reference] + position) + (flag & REVERSE ? 1 : 0);
}

/** Encodes records into a batch. It can be used on any thread. */
export class RecordBuffer {
  readonly #out: ByteWriter;
  readonly #keys: number[] = [];
  readonly #encoder: Encoder;
  readonly #sortedOn: HeaderSequences | undefined;

  /** If `sortedOn` is given, each record's sort key on those sequences is recorded too. */
  constructor(encoder: Encoder, sortedOn: HeaderSequences | undefined, out = new ByteWriter()) {
    this.#out = out;
    this.#encoder = encoder;
    this.#sortedOn = sortedOn;
  }

  /** The number of encoded bytes, by which a caller decides when to `take` them. */
  get size(): number {
    return this.#out.length;
  }

  add(record: SamRecord): void {
    this.#encoder.writeRecord(this.#out, record);
    if (this.#sortedOn) this.#keys.push(sortKeyOf(record, this.#sortedOn), this.#out.length);
  }

  /** Empties the buffer. The bytes are valid until the next `add`. */
  take(): EncodedRecords {
    return { bytes: this.#out.take(), keys: Float64Array.from(this.#keys.splice(0)) };
  }
}

/**
 * Writes the header and the records. Records are held back until the end if they must be sorted, or
 * if the header is not yet known because there is no reference file.
 */
export class RecordWriter {
  readonly #container: Container;
  readonly #sorter: ExternalSorter | undefined;
  readonly #held: Spool | undefined;
  #hasHeader = false;

  constructor(container: Container, sequences: HeaderSequences, options: RecordWriterOptions) {
    const { sortMemory, openScratch } = options;
    this.#container = container;
    if (sortMemory !== undefined) this.#sorter = new ExternalSorter(sortMemory, openScratch);
    else if (sequences.growsWithHits) this.#held = new Spool(openScratch);
  }

  /** Writes a batch of records, or holds it back until `finish`. */
  async add({ bytes, keys }: EncodedRecords): Promise<void> {
    if (this.#held) return this.#held.append(bytes);
    if (this.#sorter === undefined) return await this.#write(bytes);
    for (let i = 0, start = 0; i < keys.length; start = keys[i + 1], i += 2) {
      this.#sorter.add(keys[i], bytes.subarray(start, keys[i + 1]));
    }
  }

  /** Writes the records that were held back, and returns the index if there is one. */
  async finish(): Promise<BamIndex | undefined> {
    const buffer = new ByteWriter();
    for (const { bytes } of this.#sorter?.sorted() ?? []) {
      buffer.reserve(bytes.length).copy(bytes);
      if (buffer.length >= FLUSH_BYTES) await this.#write(buffer.take());
    }
    for (const chunk of this.#held?.chunks() ?? []) await this.#write(chunk);
    await this.#write(buffer.take());
    return this.#container.finish();
  }

  /** Releases the temporary storage. It writes nothing: that is left to `finish`. */
  close(): void {
    this.#sorter?.close();
    this.#held?.close();
  }

  /** The header is written with the first records, so a run that fails early writes nothing. */
  async #write(records: Uint8Array): Promise<void> {
    if (!this.#hasHeader) {
      this.#hasHeader = true;
      const header = new ByteWriter();
      this.#container.encoder.writeHeader(header, this.#sorter !== undefined);
      await this.#container.writeHeader(header.written());
    }
    if (records.length > 0) await this.#container.writeRecords(records);
  }
}
