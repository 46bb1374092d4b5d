/** Reads and results as bytes, for the way between threads and through temporary storage. */

import { decodeText } from "../model/ascii.ts";
import { hasRows, type Hsp, type QueryHits, type Subject } from "../model/hsp.ts";
import type { Read, Template } from "../model/read.ts";
import { copyBytes } from "../model/slab.ts";
import type { ByteWriter } from "./byte_writer.ts";

const ABSENT = -1;
const REVERSE = 1;
const HAS_ROWS = 2;
const NEW_SUBJECT = 4;
const IS_ROUGH = 8;
const HAS_READING = 16;
/** Room for the numbers of a query or of an HSP. */
const NUMBERS_BYTES = 96;

export function packText(out: ByteWriter, text: string | undefined): void {
  if (text === undefined) return out.reserve(4).int32(ABSENT);
  const start = out.reserve(4 + 3 * text.length).beginSized();
  out.text(text);
  out.endSized(start);
}

export function packBytes(out: ByteWriter, bytes: Uint8Array | undefined): void {
  out.reserve(4 + (bytes?.length ?? 0)).int32(bytes?.length ?? ABSENT);
  if (bytes) out.copy(bytes);
}

function packSequence(out: ByteWriter, { name, otherName, description, length }: Subject): void {
  packText(out, name);
  packText(out, otherName);
  packText(out, description);
  out.reserve(NUMBERS_BYTES).float64(length ?? NaN);
}

export function packQuery(out: ByteWriter, query: QueryHits): void {
  packSequence(out, query);
  out.int32(query.skipped ?? 0);
  out.int32(query.lost ?? 0);
  out.byte(query.mayRunTogether ? 1 : 0);
  out.int32(query.hsps.length);
  let subject: Subject | undefined;
  for (const hsp of query.hsps) {
    const { alignment } = hsp;
    out.reserve(1).byte(
      (hsp.reverse ? REVERSE : 0) |
        (hasRows(alignment) ? HAS_ROWS : alignment.isRough ? IS_ROUGH : 0) |
        (hsp.subject === subject ? 0 : NEW_SUBJECT) | (hsp.reading ? HAS_READING : 0),
    );
    if (hsp.subject !== subject) packSequence(out, subject = hsp.subject);
    out.reserve(NUMBERS_BYTES).float64(hsp.queryStart);
    out.float64(hsp.queryEnd);
    out.float64(hsp.subjectStart);
    out.float64(hsp.subjectEnd);
    if (hasRows(alignment)) {
      packBytes(out, alignment.query);
      packBytes(out, alignment.subject);
    } else {
      out.float64(alignment.length);
      out.float64(alignment.mismatches);
      out.float64(alignment.gapOpens ?? NaN);
    }
    out.reserve(NUMBERS_BYTES).float64(hsp.score ?? NaN);
    out.float64(hsp.bitScore ?? NaN);
    out.float64(hsp.evalue ?? NaN);
    if (hsp.reading) packText(out, JSON.stringify(hsp.reading));
  }
}

export function packTemplate(out: ByteWriter, { name, reads, hasStrayLetters }: Template): void {
  packText(out, name);
  out.reserve(2).byte(hasStrayLetters ? 1 : 0);
  out.byte(reads.length);
  for (const read of reads) {
    packText(out, read.name === name ? undefined : read.name);
    packBytes(out, read.bases);
    packBytes(out, read.qualities);
    packText(out, read.tags);
    out.reserve(1).byte(read.failsQc ? 1 : 0);
  }
}

/** Takes items out in the order that they were packed. */
export class Unpacker {
  readonly #bytes: Uint8Array;
  readonly #view: DataView;
  readonly #isLent: boolean;
  #at = 0;

  /** With `isLent`, the items get copies, so that the caller may reuse `bytes`. */
  constructor(bytes: Uint8Array, isLent = true) {
    this.#isLent = isLent;
    this.#bytes = bytes;
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  get position(): number {
    return this.#at;
  }

  get isAtEnd(): boolean {
    return this.#at === this.#bytes.length;
  }

  text(): string | undefined {
    const length = this.int32();
    return length === ABSENT ? undefined : decodeText(this.#bytes, this.#at, this.#at += length);
  }

  number(): number {
    const value = this.#view.getFloat64((this.#at += 8) - 8, true);
    // Lets whole numbers be the engine's small integers again, which need no box.
    return (value | 0) === value ? value | 0 : value;
  }

  query(): QueryHits {
    const { name, otherName, description, length } = this.#sequence();
    const skipped = this.int32();
    const lost = this.int32();
    const mayRunTogether = this.#bytes[this.#at++] === 1;
    const hsps: Hsp[] = [];
    let subject: Subject | undefined;
    for (let count = this.int32(); count > 0; count--) {
      const flags = this.#bytes[this.#at++];
      if (flags & NEW_SUBJECT) subject = this.#sequence();
      hsps.push({
        subject: subject!,
        queryStart: this.number(),
        queryEnd: this.number(),
        subjectStart: this.number(),
        subjectEnd: this.number(),
        reverse: (flags & REVERSE) !== 0,
        alignment: flags & HAS_ROWS ? { query: this.array()!, subject: this.array()! } : {
          length: this.number(),
          mismatches: this.number(),
          gapOpens: this.optionalNumber(),
          isRough: (flags & IS_ROUGH) !== 0,
        },
        score: this.optionalNumber(),
        bitScore: this.optionalNumber(),
        evalue: this.optionalNumber(),
        reading: flags & HAS_READING ? this.json() : undefined,
      });
    }
    return { name, otherName, description, length, hsps, skipped, lost, mayRunTogether };
  }

  template(): Template {
    const name = this.text()!;
    const hasStrayLetters = this.#bytes[this.#at++] === 1;
    const reads: Read[] = [];
    for (let count = this.#bytes[this.#at++]; count > 0; count--) {
      reads.push({
        name: this.text() ?? name,
        bases: this.array()!,
        qualities: this.array(),
        tags: this.text(),
        failsQc: this.#bytes[this.#at++] === 1,
      });
    }
    return { name, reads, hasStrayLetters };
  }

  /** Passes over a template, and tells where the bases of each of its reads lie. */
  skipTemplate(onRead: (basesAt: number, length: number, mate: number) => void): void {
    this.#skipArray();
    const count = this.#bytes[(this.#at += 2) - 1];
    for (let mate = 0; mate < count; mate++) {
      this.#skipArray();
      const length = this.#skipArray();
      onRead(this.#at - length, length, mate);
      // Its qualities, its tags and its flag.
      this.#skipArray();
      this.#skipArray();
      this.#at++;
    }
  }

  #skipArray(): number {
    const length = Math.max(0, this.int32());
    this.#at += length;
    return length;
  }

  #sequence(): Subject {
    return {
      name: this.text()!,
      otherName: this.text(),
      description: this.text(),
      length: this.optionalNumber(),
    };
  }

  int32(): number {
    return this.#view.getInt32((this.#at += 4) - 4, true);
  }

  json<Value>(): Value | undefined {
    const text = this.text();
    return text === undefined ? undefined : JSON.parse(text);
  }

  optionalNumber(): number | undefined {
    const value = this.number();
    return Number.isNaN(value) ? undefined : value;
  }

  array(): Uint8Array | undefined {
    const length = this.int32();
    if (length === ABSENT) return;
    const start = (this.#at += length) - length;
    return this.#isLent
      ? copyBytes(this.#bytes, start, this.#at)
      : this.#bytes.subarray(start, this.#at);
  }
}
