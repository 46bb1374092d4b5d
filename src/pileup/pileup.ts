import * as Code from "../model/cigar.ts";
import { type Cigar, codeOf, lengthOf } from "../model/cigar.ts";
import { decodeText } from "../model/ascii.ts";
import { BASE_CODE, NO_BASE } from "../model/nucleotides.ts";

/** What a column counts, in this order. */
export const ALLELES = "ACGT-";
export const DELETED = ALLELES.indexOf("-");

/** An alignment with its read in the reference's direction, and a weight for each base of that. */
export interface PiledRead {
  readonly reference: number;
  readonly position: number;
  readonly cigar: Cigar;
  readonly bases: Uint8Array;
  readonly weights: Uint8Array;
}

/** For each of `ALLELES`: the reads that have it, and their summed weights. */
export interface Column {
  readonly counts: Uint32Array;
  readonly weights: Uint32Array;
  readonly depth: number;
}

/** The insertions after a position, the deletions that start there, or the clips on one side. */
export interface Events {
  count: number;
  weight: number;
  /** The inserted bases or the deleted length of most, by Boyer and Moore's majority vote. */
  allele: string | number;
  lead: number;
}

const EVENT_KINDS = ["insertion", "deletion", "clip before", "clip after"] as const;
export type EventKind = typeof EVENT_KINDS[number];

const PAGE_BITS = 8;
const PAGE_POSITIONS = 1 << PAGE_BITS;
const CELLS = 2 * ALLELES.length;
const PAGES_PER_SEQUENCE = 2 ** (31 - PAGE_BITS);

interface Page {
  readonly cells: Uint32Array;
  readonly events: Map<number, Events>;
  /** The matches that count only for the depth: by how many each position exceeds the last, until summed. */
  readonly matches: Int32Array;
  isSummed: boolean;
}

const EMPTY_CELLS = new Uint32Array(CELLS);

/** Counts bases by position. It takes 44 bytes for each covered position, whatever the depth. */
export class Pileup {
  readonly #pages = new Map<number, Page>();

  readonly #weighsMatches: boolean;

  /** Without `weighsMatches`, an `=` adds only to the depth, which is several times as fast. */
  constructor({ weighsMatches }: { weighsMatches: boolean }) {
    this.#weighsMatches = weighsMatches;
  }

  /** How many positions it has room for so far. */
  get size(): number {
    return this.#pages.size * PAGE_POSITIONS;
  }

  /** Counts the columns of a read from position `first` to `last`. Add all before asking anything. */
  add(read: PiledRead, first = 1, last = Infinity): void {
    const { reference, cigar, bases, weights } = read;
    let position = read.position;
    let offset = 0;
    for (let i = 0; i < cigar.length && position <= last + 1; i++) {
      const code = codeOf(cigar[i]);
      const length = lengthOf(cigar[i]);
      if (code === Code.INSERTION && position > first) {
        const inserted = decodeText(bases, offset, offset + length);
        this.addEvent(reference, position - 1, "insertion", weights[offset], inserted);
      } else if (Code.consumesReference(code) && code !== Code.SKIP) {
        const from = Math.max(first, position);
        const to = Math.min(last, position + length - 1);
        if (code === Code.EQUAL && !this.#weighsMatches) this.#addMatches(reference, from, to);
        else if (code !== Code.DELETION) this.#addBases(read, from, to, offset - position);
        else if (from <= to) this.#addDeletion(reference, from, to, weights[offset] ?? 0);
      }
      if (Code.consumesReference(code)) position += length;
      if (Code.consumesQuery(code)) offset += length;
    }
  }

  addEvent(
    reference: number,
    position: number,
    kind: EventKind,
    weight: number,
    allele: Events["allele"] = "",
  ): void {
    const { events } = this.#pageOf(reference, position);
    const key = eventKey(position, kind);
    if (!events.has(key)) events.set(key, { count: 0, weight: 0, allele, lead: 0 });
    const tally = events.get(key)!;
    tally.count++;
    tally.weight += weight;
    if (tally.lead === 0) tally.allele = allele;
    tally.lead += tally.allele === allele ? 1 : -1;
  }

  columnAt(reference: number, position: number): Column {
    const page = this.#pages.get(pageKey(reference, position));
    const cells = page?.cells ?? EMPTY_CELLS;
    const at = page ? CELLS * (position % PAGE_POSITIONS) : 0;
    const counts = cells.subarray(at, at + ALLELES.length);
    const depth = page ? spelledDepth(cells, at) + matchesOf(page)[position % PAGE_POSITIONS] : 0;
    return { counts, weights: cells.subarray(at + ALLELES.length, at + CELLS), depth };
  }

  eventsAt(reference: number, position: number, kind: EventKind): Events | undefined {
    return this.#pages.get(pageKey(reference, position))?.events.get(eventKey(position, kind));
  }

  /** In order, the positions that have events, or more counted alleles than plain matches. */
  *notablePositions(): Generator<{ reference: number; position: number }> {
    const isNotable = new Uint8Array(PAGE_POSITIONS);
    for (const { reference, first, page } of this.#pagesInOrder()) {
      const matches = matchesOf(page);
      for (let i = 0; i < PAGE_POSITIONS; i++) {
        isNotable[i] = +(spelledDepth(page.cells, CELLS * i) > matches[i]);
      }
      for (const event of page.events.keys()) isNotable[Math.floor(event / EVENT_KINDS.length)] = 1;
      for (let i = -1; (i = isNotable.indexOf(1, i + 1)) >= 0;) {
        yield { reference, position: first + i };
      }
    }
  }

  /** For each sequence with reads, the first and the last position of each range that they cover. */
  coveredRanges(): Map<number, [number, number][]> {
    const covered = new Map<number, [number, number][]>();
    for (const { reference, first, page } of this.#pagesInOrder()) {
      const ranges = covered.get(reference) ?? [];
      covered.set(reference, ranges);
      const matches = matchesOf(page);
      for (let i = 0; i < PAGE_POSITIONS; i++) {
        if (matches[i] + spelledDepth(page.cells, CELLS * i) === 0) continue;
        const last = ranges.at(-1);
        if (last?.[1] === first + i - 1) last[1]++;
        else ranges.push([first + i, first + i]);
      }
    }
    return covered;
  }

  #pagesInOrder(): { reference: number; first: number; page: Page }[] {
    return [...this.#pages].sort(([a], [b]) => a - b).map(([key, page]) => ({
      reference: Math.floor(key / PAGES_PER_SEQUENCE),
      first: key % PAGES_PER_SEQUENCE * PAGE_POSITIONS,
      page,
    }));
  }

  #addMatches(reference: number, from: number, to: number): void {
    for (let position = from; position <= to; position = (position | PAGE_POSITIONS - 1) + 1) {
      const { matches } = this.#pageOf(reference, position);
      matches[position % PAGE_POSITIONS]++;
      if (to < (position | PAGE_POSITIONS - 1)) matches[to % PAGE_POSITIONS + 1]--;
    }
  }

  /** The base at position p is that at p + `shift` in the read. */
  #addBases(
    { reference, bases, weights }: PiledRead,
    from: number,
    to: number,
    shift: number,
  ): void {
    for (let position = from; position <= to;) {
      const { cells } = this.#pageOf(reference, position);
      const last = Math.min(to, position | PAGE_POSITIONS - 1);
      for (
        let at = CELLS * (position % PAGE_POSITIONS);
        position <= last;
        position++, at += CELLS
      ) {
        const allele = BASE_CODE[bases[position + shift]];
        if (allele === NO_BASE) continue;
        cells[at + allele]++;
        cells[at + ALLELES.length + allele] += weights[position + shift];
      }
    }
  }

  #addDeletion(reference: number, from: number, to: number, weight: number): void {
    this.addEvent(reference, from, "deletion", weight, to - from + 1);
    for (let position = from; position <= to; position++) {
      const { cells } = this.#pageOf(reference, position);
      const at = CELLS * (position % PAGE_POSITIONS) + DELETED;
      cells[at]++;
      cells[at + ALLELES.length] += weight;
    }
  }

  #pageOf(reference: number, position: number): Page {
    const key = pageKey(reference, position);
    let page = this.#pages.get(key);
    if (page === undefined) {
      page = {
        cells: new Uint32Array(CELLS * PAGE_POSITIONS),
        events: new Map(),
        matches: new Int32Array(PAGE_POSITIONS),
        isSummed: false,
      };
      this.#pages.set(key, page);
    }
    return page;
  }
}

function spelledDepth(cells: Uint32Array, at: number): number {
  return cells[at] + cells[at + 1] + cells[at + 2] + cells[at + 3] + cells[at + DELETED];
}

function matchesOf(page: Page): Int32Array {
  const { matches } = page;
  if (!page.isSummed) { for (let i = 1; i < PAGE_POSITIONS; i++) matches[i] += matches[i - 1]; }
  page.isSummed = true;
  return matches;
}

function pageKey(reference: number, position: number): number {
  return reference * PAGES_PER_SEQUENCE + (position >>> PAGE_BITS);
}

function eventKey(position: number, kind: EventKind): number {
  return position % PAGE_POSITIONS * EVENT_KINDS.length + EVENT_KINDS.indexOf(kind);
}
