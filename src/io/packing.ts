/**
 * Binary serialization of reads and search results, for temporary storage and transfer between
 * threads. Strings and byte arrays have a length prefix, and a missing number is stored as NaN.
 *
 * A template is a single read or a pair of mates. An HSP is one local alignment as the search
 * reported it. Its rows are its gapped query and subject sequences; some formats give only counts
 * instead. A subject is the database sequence that was hit.
 */

import { decodeText } from "../model/util/ascii.ts";
import { hasRows, type Hsp, type QueryHits, type Subject } from "../model/hsp.ts";
import type { Read, Template } from "../model/read.ts";
import { copyBytes } from "../model/util/slab.ts";
import type { ByteWriter } from "./byte_writer.ts";

/** The length prefix of a missing string or array. */
const ABSENT = -1;
/** The bits of an HSP's flag byte. */
const REVERSE = 1;
const HAS_ROWS = 2;
const NEW_SUBJECT = 4;
const IS_ROUGH = 8;
const HAS_READING = 16;
/** An upper bound on the size of a run of numeric fields. */
const NUMBERS_BYTES = 96;

/** Appends a string or its absence, for `Unpacker.text`. UTF-8 takes up to 3 bytes a character. */
export function packText(out: ByteWriter, text: string | undefined): void {
  if (text === undefined) return out.reserve(4).int32(ABSENT);
  const start = out.reserve(4 + 3 * text.length).beginSized();
  out.text(text);
  out.endSized(start);
}

/** Appends a byte array or its absence, for `Unpacker.array`. */
export function packBytes(out: ByteWriter, bytes: Uint8Array | undefined): void {
  out.reserve(4 + (bytes?.length ?? 0)).int32(bytes?.length ?? ABSENT);
  if (bytes) out.copy(bytes);
}

/** Appends the names and the length of a subject or a query, but not its bases. */
function packSequence(out: ByteWriter, { name, otherName, description, length }: Subject): void {
  packText(out, name);
  packText(out, otherName);
  packText(out, description);
  out.reserve(NUMBERS_BYTES).float64(length ?? NaN);
}

/**
 * Packs a query with its HSPs. A subject is written once for each run of consecutive HSPs on it.
 * `skipped` counts the HSPs that the reader dropped as too short, and `lost` those of them that
 * were significant and covered new bases. `mayRunTogether` means that two mates may appear as one
 * query. An HSP has a `reading` if amino acids were aligned, and `isRough` if its counts say
 * nothing about gaps.
 */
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

/**
 * Packs a read or a pair. A read's name is omitted if it equals the template's. `hasStrayLetters`
 * means that a read had `X` or `.`, which BLAST deletes.
 */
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

/** Reads items back in the order in which they were packed. */
export class Unpacker {
  readonly #bytes: Uint8Array;
  readonly #view: DataView;
  readonly #copiesArrays: boolean;
  #at = 0;

  /** With `copiesArrays`, unpacked arrays are copies, so the caller may reuse `bytes`. */
  constructor(bytes: Uint8Array, copiesArrays = true) {
    this.#copiesArrays = copiesArrays;
    this.#bytes = bytes;
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  get position(): number {
    return this.#at;
  }

  get isAtEnd(): boolean {
    return this.#at === this.#bytes.length;
  }

  /** Unpacks what `packText` wrote. */
  text(): string | undefined {
    const length = this.int32();
    return length === ABSENT ? undefined : decodeText(this.#bytes, this.#at, this.#at += length);
  }

  /** Unpacks a number that was written as a 64-bit float. */
  number(): number {
    const value = this.#view.getFloat64((this.#at += 8) - 8, true);
    // Convert whole numbers to V8's small integers, which need no heap allocation.
    return (value | 0) === value ? value | 0 : value;
  }

  /** Unpacks what `packQuery` wrote. */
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

  /** Unpacks what `packTemplate` wrote. */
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

  /**
   * Moves past a template without building its objects, and tells `onRead` where each read's bases
   * lie in the packed bytes. `map` uses this to find duplicate reads, and `consensus` to scan its
   * stored reads quickly. `mate` is 0 or 1.
   */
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

  /** Moves past a packed string or byte array, and returns its length, or 0 if it is absent. */
  #skipArray(): number {
    const length = Math.max(0, this.int32());
    this.#at += length;
    return length;
  }

  /** Unpacks what `packSequence` wrote. */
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

  /** Unpacks a value that was packed as JSON text, as rarely used fields are. */
  json<Value>(): Value | undefined {
    const text = this.text();
    return text === undefined ? undefined : JSON.parse(text);
  }

  /** Unpacks a number that may be missing, in which case it was packed as NaN. */
  optionalNumber(): number | undefined {
    const value = this.number();
    return Number.isNaN(value) ? undefined : value;
  }

  /** Unpacks what `packBytes` wrote: as a copy, or as a view if `copiesArrays` is off. */
  array(): Uint8Array | undefined {
    const length = this.int32();
    if (length === ABSENT) return;
    const start = (this.#at += length) - length;
    return this.#copiesArrays
      ? copyBytes(this.#bytes, start, this.#at)
      : this.#bytes.subarray(start, this.#at);
  }
}
