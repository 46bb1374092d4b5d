import { ByteWriter } from "../io/byte_writer.ts";
import { ExternalSorter } from "../io/external_sorter.ts";
import { type OpenScratch, Spool } from "../io/spool.ts";
import { NO_REFERENCE, REVERSE, type SamRecord } from "../model/sam_record.ts";
import type { BamIndex, Container } from "./container.ts";
import type { HeaderSequences } from "./header.ts";

const FLUSH_BYTES = 256 * 1024;

export interface RecordWriterOptions {
  /** Sorts by coordinate within this many bytes. */
  readonly sortMemory?: number;
  readonly openScratch?: OpenScratch;
}

/** Whole records in the container's encoding. */
export interface EncodedRecords {
  readonly bytes: Uint8Array;
  /** For sorting: the key of each, and where it ends. */
  readonly keys: Float64Array;
}

/** The order of `samtools sort`: by place, forward strand first, unplaced reads last. */
export function sortKeyOf(
  { reference, position, flag }: SamRecord,
  { offsets }: HeaderSequences,
): number {
  if (reference === NO_REFERENCE) return Number.MAX_SAFE_INTEGER;
  return 2 * (offsets[reference] + position) + (flag & REVERSE ? 1 : 0);
}

/** Writes the header and the records, holding the records back to sort them or to learn the header. */
export class RecordWriter {
  readonly #container: Container;
  readonly #sequences: HeaderSequences;
  readonly #buffer = new ByteWriter();
  readonly #sorter: ExternalSorter | undefined;
  readonly #held: Spool | undefined;
  #hasHeader = false;

  constructor(container: Container, sequences: HeaderSequences, options: RecordWriterOptions) {
    const { sortMemory, openScratch } = options;
    this.#container = container;
    this.#sequences = sequences;
    if (sortMemory !== undefined) this.#sorter = new ExternalSorter(sortMemory, openScratch);
    else if (sequences.growsWithHits) this.#held = new Spool(openScratch);
  }

  /** Whether it is time for `flush`. */
  get isFull(): boolean {
    return this.#buffer.length >= FLUSH_BYTES;
  }

  add(record: SamRecord): void {
    this.#container.encoder.writeRecord(this.#buffer, record);
    this.#sorter?.add(sortKeyOf(record, this.#sequences), this.#buffer.take());
  }

  /** In place of `add`, where the header is known. */
  async addEncoded({ bytes, keys }: EncodedRecords): Promise<void> {
    if (this.#sorter === undefined) return await this.#write(bytes);
    for (let i = 0; i < keys.length; i += 2) {
      this.#sorter.add(keys[i], bytes.subarray(keys[i - 1] ?? 0, keys[i + 1]));
    }
  }

  async flush(): Promise<void> {
    if (this.#held) this.#held.append(this.#buffer.take());
    else await this.#write(this.#buffer.take());
  }

  async finish(): Promise<BamIndex | undefined> {
    for (const { bytes } of this.#sorter?.sorted() ?? []) {
      this.#buffer.reserve(bytes.length).copy(bytes);
      if (this.isFull) await this.flush();
    }
    for (const chunk of this.#held?.chunks() ?? []) await this.#write(chunk);
    await this.#write(this.#buffer.take());
    return this.#container.finish();
  }

  close(): void {
    this.#sorter?.close();
    this.#held?.close();
  }

  /** The header waits for the first records, so that a run that fails at once writes nothing. */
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
