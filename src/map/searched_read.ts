/**
 * The search state of the reads in a chunk (a batch of reads). It is stored as rows of integers,
 * one for each distinct sequence, so that it moves between threads without copying.
 *
 * A hit is an alignment of a read. A tier is one of the successive searches of `map`. A template is
 * a single read or a pair.
 */

import { Unpacker } from "../io/packing.ts";
import type { Hit } from "../model/sam/hit.ts";
import type { HitStore } from "./hit_store.ts";

/** The arrays that store the reads of one chunk. */
export interface ReadRows {
  /** The templates (single reads or pairs), packed as bytes. */
  readonly templates: Uint8Array;
  /** The fields of a `SearchedRead` for each distinct sequence. */
  readonly rows: Int32Array;
  readonly hits: HitStore;
}

/** What the search for one read discarded. */
export interface Losses {
  /** Whether a limit on hits discarded loci as good as the last one reported. */
  readonly isTruncated: boolean;
  /** The number of HSPs below the minimum alignment length. */
  readonly tooShort?: number;
  /** How many of those are not covered by a retained HSP. */
  readonly lost?: number;
}

// The columns of a row. `TEMPLATE_AT` and `BASES_AT` are byte offsets in the packed templates, and
// `HITS_START` and `HITS_END` are byte offsets in the hit store.
const TEMPLATE_AT = 0;
const BASES_AT = 1;
const LENGTH = 2;
const COPIES = 3;
const HITS_START = 4;
const HITS_END = 5;
const NEXT_TIER = 6;
const PLACING_TIER = 7;
const IS_TRUNCATED = 8;
const UNSEEN_RIVALS = 9;
const TOO_SHORT = 10;
const LOST = 11;
/** The fixed-point scale for weights from 0 to 1. It is finer than MAPQ can express. */
const WEIGHT_UNITS = 2 ** 30;

/** A view of one row: a read sequence, and what the tiers (successive searches) found for it. */
export class SearchedRead {
  static readonly FIELDS = 12;
  readonly table: ReadRows;
  readonly #rows: Int32Array;
  readonly #at: number;

  constructor(table: ReadRows, row: number) {
    this.table = table;
    this.#rows = table.rows;
    this.#at = row * SearchedRead.FIELDS;
  }

  /** The index of the row, from which the view can be recreated without keeping this object. */
  get row(): number {
    return this.#at / SearchedRead.FIELDS;
  }

  /**
   * Whether both are views of the same row. Views are made on demand, so `===` cannot tell. The
   * seed search uses it to collect the hits of all segments of one read.
   */
  isSameAs(other: SearchedRead | undefined): boolean {
    return other?.table === this.table && other.#at === this.#at;
  }

  /** The name of the first template that has this sequence. Error messages use it. */
  get name(): string {
    return new Unpacker(this.table.templates.subarray(this.#get(TEMPLATE_AT))).text()!;
  }

  get length(): number {
    return this.#get(LENGTH);
  }

  /** How many reads have this sequence. It is searched once, but progress counts every read. */
  get copies(): number {
    return this.#get(COPIES);
  }

  /** The sequence in ASCII, as a view into the packed templates, not a copy. */
  bases(): Uint8Array {
    const start = this.#get(BASES_AT);
    return this.table.templates.subarray(start, start + this.length);
  }

  /** Whether any search has found a hit. Unlike `hits`, it unpacks nothing. */
  get hasHits(): boolean {
    return this.#get(HITS_END) > this.#get(HITS_START);
  }

  /** The read's alignments so far, unpacked from the store on each access. */
  get hits(): Hit[] {
    return this.table.hits.get(this.#get(HITS_START), this.#get(HITS_END));
  }

  /** Replaces the read's hits. The store only appends, so the old ones remain there unused. */
  set hits(hits: readonly Hit[]) {
    const store = this.table.hits;
    this.#set(HITS_START, store.size);
    store.add(hits);
    this.#set(HITS_END, store.size);
  }

  /** The index of the next tier that may search the read; past the last if none needs to. */
  get nextTier(): number {
    return this.#get(NEXT_TIER);
  }

  set nextTier(index: number) {
    this.#set(NEXT_TIER, index);
  }

  /** The index of the tier that found the read's best locus. */
  get placingTier(): number {
    return this.#get(PLACING_TIER);
  }

  set placingTier(index: number) {
    this.#set(PLACING_TIER, index);
  }

  /** The likelihood of a locus that the search skipped, relative to the best hit. Lowers MAPQ. */
  get unseenRivals(): number {
    return this.#get(UNSEEN_RIVALS) / WEIGHT_UNITS;
  }

  set unseenRivals(weight: number) {
    this.#set(UNSEEN_RIVALS, weight * WEIGHT_UNITS);
  }

  get isTruncated(): boolean {
    return this.#get(IS_TRUNCATED) > 0;
  }

  get tooShort(): number {
    return this.#get(TOO_SHORT);
  }

  get lost(): number {
    return this.#get(LOST);
  }

  /**
   * Adds what one search discarded to the read's totals. They are needed later for MAPQ and for
   * warnings.
   */
  addLosses(
    { isTruncated, tooShort = 0, lost = 0 }: Losses,
  ): void {
    if (isTruncated) this.#set(IS_TRUNCATED, 1);
    this.#set(TOO_SHORT, this.tooShort + tooShort);
    this.#set(LOST, this.lost + lost);
  }

  #get(field: number): number {
    return this.#rows[this.#at + field];
  }

  #set(field: number, value: number): void {
    this.#rows[this.#at + field] = value;
  }
}

/**
 * Deduplicates the reads of a chunk with an open-addressing hash table, so that each distinct
 * sequence is searched once. Returns a row for each sequence, and for each read 2 x the index of
 * its row, plus 1 if it is a second mate.
 */
export function tabulateReads(templates: Uint8Array): { rows: Int32Array; rowOfRead: Int32Array } {
  const { FIELDS } = SearchedRead;
  /** Four numbers for each read: template offset, bases offset, length and mate (0 or 1). */
  const reads: number[] = [];
  for (const packed = new Unpacker(templates, false); !packed.isAtEnd;) {
    const templateAt = packed.position;
    packed.skipTemplate((basesAt, length, mate) => reads.push(templateAt, basesAt, length, mate));
  }
  const rowOfRead = new Int32Array(reads.length / 4);
  const rows = new Int32Array(rowOfRead.length * FIELDS);
  const view = new DataView(templates.buffer, templates.byteOffset);
  const slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * rowOfRead.length))).fill(-1);
  let rowCount = 0;
  for (let i = 0; i < rowOfRead.length; i++) {
    const basesAt = reads[4 * i + 1];
    const length = reads[4 * i + 2];
    const holdsSame = (row: number): boolean =>
      rows[row * FIELDS + LENGTH] === length &&
      areEqual(templates, rows[row * FIELDS + BASES_AT], basesAt, length);
    let slot = hashOf(view, basesAt, length) & slots.length - 1;
    while (slots[slot] >= 0 && !holdsSame(slots[slot])) slot = slot + 1 & slots.length - 1;
    if (slots[slot] < 0) {
      rows[rowCount * FIELDS + TEMPLATE_AT] = reads[4 * i];
      rows[rowCount * FIELDS + BASES_AT] = basesAt;
      rows[rowCount * FIELDS + LENGTH] = length;
      slots[slot] = rowCount++;
    }
    rows[slots[slot] * FIELDS + COPIES]++;
    rowOfRead[i] = 2 * slots[slot] + reads[4 * i + 3];
  }
  return { rows: rows.subarray(0, rowCount * FIELDS), rowOfRead };
}

/** Hashes a sequence four bytes at a time. Up to three final bytes are ignored. */
function hashOf(view: DataView, start: number, length: number): number {
  let hash = length;
  for (let at = start; at + 4 <= start + length; at += 4) {
    hash = Math.imul(hash ^ hash >>> 15 ^ view.getInt32(at, true), 0x9e3779b1);
  }
  return hash ^ hash >>> 16;
}

/** Whether the `length` bytes at offsets `first` and `second` are equal: a duplicate read. */
function areEqual(bytes: Uint8Array, first: number, second: number, length: number): boolean {
  for (let i = 0; i < length; i++) if (bytes[first + i] !== bytes[second + i]) return false;
  return true;
}
