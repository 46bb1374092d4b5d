import { Unpacker } from "../io/packing.ts";
import type { Hit } from "../model/hit.ts";
import type { HitStore } from "./hit_store.ts";

/** The storage behind the reads of one chunk. */
export interface ReadRows {
  /** Packed templates. */
  readonly templates: Uint8Array;
  /** The fields of a `SearchedRead` for each distinct sequence. */
  readonly rows: Int32Array;
  readonly hits: HitStore;
}

/** What a search of one read has left out. */
export interface Losses {
  /** Whether a limit left out loci as good as the last one reported. */
  readonly isTruncated: boolean;
  /** HSPs that the length rule dropped, and those of them that no kept HSP covers. */
  readonly tooShort?: number;
  readonly lost?: number;
}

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
/** A weight of up to 1 is stored in these units, which are finer than MAPQ can show. */
const WEIGHT_UNITS = 2 ** 30;

/** A row of a `ReadTable`: one sequence, and what the tiers have found of it. */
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

  get row(): number {
    return this.#at / SearchedRead.FIELDS;
  }

  isSameAs(other: SearchedRead | undefined): boolean {
    return other?.table === this.table && other.#at === this.#at;
  }

  /** Of the first template that has this sequence. */
  get name(): string {
    return new Unpacker(this.table.templates.subarray(this.#get(TEMPLATE_AT))).text()!;
  }

  get length(): number {
    return this.#get(LENGTH);
  }

  /** How many reads have this sequence. */
  get copies(): number {
    return this.#get(COPIES);
  }

  bases(): Uint8Array {
    const start = this.#get(BASES_AT);
    return this.table.templates.subarray(start, start + this.length);
  }

  get hasHits(): boolean {
    return this.#get(HITS_END) > this.#get(HITS_START);
  }

  get hits(): Hit[] {
    return this.table.hits.get(this.#get(HITS_START), this.#get(HITS_END));
  }

  set hits(hits: readonly Hit[]) {
    const store = this.table.hits;
    this.#set(HITS_START, store.size);
    store.add(hits);
    this.#set(HITS_END, store.size);
  }

  /** The index of the first tier that may still search it. Past the last once it is settled. */
  get nextTier(): number {
    return this.#get(NEXT_TIER);
  }

  set nextTier(index: number) {
    this.#set(NEXT_TIER, index);
  }

  /** The index of the tier that found its best locus. */
  get placingTier(): number {
    return this.#get(PLACING_TIER);
  }

  set placingTier(index: number) {
    this.#set(PLACING_TIER, index);
  }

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

/** Gives each distinct sequence among the packed templates a row. */
export function tabulateReads(templates: Uint8Array): { rows: Int32Array; rowOfRead: Int32Array } {
  const { FIELDS } = SearchedRead;
  /** For each read: where its template and its bases start, its length, and which mate it is. */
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

function hashOf(view: DataView, start: number, length: number): number {
  let hash = length;
  for (let at = start; at + 4 <= start + length; at += 4) {
    hash = Math.imul(hash ^ hash >>> 15 ^ view.getInt32(at, true), 0x9e3779b1);
  }
  return hash ^ hash >>> 16;
}

function areEqual(bytes: Uint8Array, first: number, second: number, length: number): boolean {
  for (let i = 0; i < length; i++) if (bytes[first + i] !== bytes[second + i]) return false;
  return true;
}
