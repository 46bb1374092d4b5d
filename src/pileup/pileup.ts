/**
 * The pileup from which the HTML report finds the differences of the reads from the reference.
 *
 * `reference` is the index of a sequence, and positions count from 1. A page holds the counts of
 * 256 consecutive positions. An event is an indel or a clip. A base is reliable unless it has low
 * quality or lies in an error-rich end of its alignment.
 */

import * as Code from "../model/sam/cigar.ts";
import { type Cigar, codeOf, lengthOf } from "../model/sam/cigar.ts";
import { decodeText } from "../model/util/ascii.ts";
import { BASE_CODE, NO_BASE } from "../model/sequence/nucleotides.ts";

/** The alleles that a column counts, in order. `-` is a deletion. */
export const ALLELES = "ACGT-";
export const DELETED = ALLELES.indexOf("-");

/** An alignment, with the read's bases on the reference's strand. */
export interface AlignedRead {
  readonly reference: number;
  readonly position: number;
  readonly cigar: Cigar;
  readonly bases: Uint8Array;
  /** For each base, 1 if it is reliable and 0 if not. */
  readonly reliability: Uint8Array;
}

/** The reads at one position. Bases under a CIGAR `=` count only towards `depth`, for speed. */
export interface Column {
  /** For each of `ALLELES`, the number of reads that have it. */
  readonly counts: Uint32Array;
  /** The same, for reliable bases only. */
  readonly reliableCounts: Uint32Array;
  readonly depth: number;
}

/** The insertions after a position, the deletions that start at it, or the clips on one side. */
export interface EventTally {
  count: number;
  reliableCount: number;
  /** The majority's inserted bases or deletion length, found by the Boyer-Moore majority vote. */
  allele: string | number;
  /** The counter of that vote. */
  votes: number;
}

const EVENT_KINDS = ["insertion", "deletion", "clip before", "clip after"] as const;
export type EventKind = typeof EVENT_KINDS[number];

const PAGE_BITS = 8;
const PAGE_POSITIONS = 1 << PAGE_BITS;
const CELLS_PER_POSITION = 2 * ALLELES.length;
const PAGES_PER_SEQUENCE = 2 ** (31 - PAGE_BITS);

interface Page {
  /** For each position, the counts of `ALLELES`, followed by their reliable counts. */
  readonly cells: Uint32Array;
  readonly events: Map<number, EventTally>;
  /** The depth of `=` bases, held as differences between adjacent positions until `isSummed`. */
  readonly matches: Int32Array;
  isSummed: boolean;
}

const EMPTY_CELLS = new Uint32Array(CELLS_PER_POSITION);

/**
 * Counts alleles, indels and clips by position. Pages are allocated only where there are reads, so
 * it takes 44 bytes per covered position, whatever the depth. Add all reads before the first query.
 */
export class Pileup {
  readonly #pages = new Map<number, Page>();

  /** The number of positions in the pages allocated so far. */
  get size(): number {
    return this.#pages.size * PAGE_POSITIONS;
  }

  /**
   * Counts the bases and indels of one alignment. An insertion is counted at the position before
   * it, and so is ignored before position 1. Clips are left to `addEvent`.
   */
  add(read: AlignedRead): void {
    const { reference, cigar, bases, reliability } = read;
    let position = read.position;
    let offset = 0;
    for (let i = 0; i < cigar.length; i++) {
      const code = codeOf(cigar[i]);
      const length = lengthOf(cigar[i]);
      const last = position + length - 1;
      if (code === Code.EQUAL) this.#addMatches(reference, position, last);
      else if (code === Code.MATCH || code === Code.DIFFERENT) {
        this.#addBases(read, position, last, offset - position);
      } else if (code === Code.DELETION) {
        this.#addDeletion(reference, position, last, reliability[offset] ?? 0);
      } else if (code === Code.INSERTION && position > 1) {
        const inserted = decodeText(bases, offset, offset + length);
        this.addEvent(reference, position - 1, "insertion", reliability[offset], inserted);
      }
      if (Code.consumesReference(code)) position += length;
      if (Code.consumesQuery(code)) offset += length;
    }
  }

  /** Counts one indel or clip. `reliability` is 1 or 0, as for a base. */
  addEvent(
    reference: number,
    position: number,
    kind: EventKind,
    reliability: number,
    allele: EventTally["allele"] = "",
  ): void {
    const { events } = this.#pageOf(reference, position);
    const key = eventKey(position, kind);
    if (!events.has(key)) events.set(key, { count: 0, reliableCount: 0, allele, votes: 0 });
    const tally = events.get(key)!;
    tally.count++;
    tally.reliableCount += reliability;
    if (tally.votes === 0) tally.allele = allele;
    tally.votes += tally.allele === allele ? 1 : -1;
  }

  /** The allele counts and the depth at a position, from which differences are called. */
  columnAt(reference: number, position: number): Column {
    const page = this.#pages.get(pageKey(reference, position));
    const cells = page?.cells ?? EMPTY_CELLS;
    const at = page ? CELLS_PER_POSITION * (position % PAGE_POSITIONS) : 0;
    const counts = cells.subarray(at, at + ALLELES.length);
    const depth = page ? alleleDepth(cells, at) + matchDepths(page)[position % PAGE_POSITIONS] : 0;
    return {
      counts,
      reliableCounts: cells.subarray(at + ALLELES.length, at + CELLS_PER_POSITION),
      depth,
    };
  }

  /** The tally of one kind of indel or clip at a position, to be compared with the depth there. */
  eventsAt(reference: number, position: number, kind: EventKind): EventTally | undefined {
    return this.#pages.get(pageKey(reference, position))?.events.get(eventKey(position, kind));
  }

  /**
   * Yields, in order, the only positions that can have a majority difference or a clip site: those
   * with an event, or at which under half of the reads are `=`.
   */
  *candidatePositions(): Generator<{ reference: number; position: number }> {
    const isCandidate = new Uint8Array(PAGE_POSITIONS);
    for (const { reference, first, page } of this.#pagesInOrder()) {
      const matches = matchDepths(page);
      for (let i = 0; i < PAGE_POSITIONS; i++) {
        isCandidate[i] = +(alleleDepth(page.cells, CELLS_PER_POSITION * i) > matches[i]);
      }
      for (const event of page.events.keys()) {
        isCandidate[Math.floor(event / EVENT_KINDS.length)] = 1;
      }
      for (let i = -1; (i = isCandidate.indexOf(1, i + 1)) >= 0;) {
        yield { reference, position: first + i };
      }
    }
  }

  /**
   * For each sequence with reads, the first and last position of each covered range. Outside them,
   * the sample's sequence is unknown.
   */
  coveredRanges(): Map<number, [number, number][]> {
    const covered = new Map<number, [number, number][]>();
    for (const { reference, first, page } of this.#pagesInOrder()) {
      const ranges = covered.get(reference) ?? [];
      covered.set(reference, ranges);
      const matches = matchDepths(page);
      for (let i = 0; i < PAGE_POSITIONS; i++) {
        if (matches[i] + alleleDepth(page.cells, CELLS_PER_POSITION * i) === 0) continue;
        const last = ranges.at(-1);
        if (last?.[1] === first + i - 1) last[1]++;
        else ranges.push([first + i, first + i]);
      }
    }
    return covered;
  }

  /** The pages in coordinate order, each with its sequence and its first position. */
  #pagesInOrder(): { reference: number; first: number; page: Page }[] {
    return [...this.#pages].sort(([a], [b]) => a - b).map(([key, page]) => ({
      reference: Math.floor(key / PAGES_PER_SEQUENCE),
      first: key % PAGES_PER_SEQUENCE * PAGE_POSITIONS,
      page,
    }));
  }

  /** Counts a run of `=` from `from` to `to`, by marking only its two ends in each page. */
  #addMatches(reference: number, from: number, to: number): void {
    for (let position = from; position <= to; position = (position | PAGE_POSITIONS - 1) + 1) {
      const { matches } = this.#pageOf(reference, position);
      matches[position % PAGE_POSITIONS]++;
      if (to < (position | PAGE_POSITIONS - 1)) matches[to % PAGE_POSITIONS + 1]--;
    }
  }

  /**
   * Counts the bases at positions `from` to `to`. That at position p is `bases[p + shift]`. A base
   * other than A, C, G or T (`NO_BASE`) is not counted, even towards the depth.
   */
  #addBases(
    { reference, bases, reliability }: AlignedRead,
    from: number,
    to: number,
    shift: number,
  ): void {
    for (let position = from; position <= to;) {
      const { cells } = this.#pageOf(reference, position);
      const last = Math.min(to, position | PAGE_POSITIONS - 1);
      for (
        let at = CELLS_PER_POSITION * (position % PAGE_POSITIONS);
        position <= last;
        position++, at += CELLS_PER_POSITION
      ) {
        const allele = BASE_CODE[bases[position + shift]];
        if (allele === NO_BASE) continue;
        cells[at + allele]++;
        cells[at + ALLELES.length + allele] += reliability[position + shift];
      }
    }
  }

  /** Counts a deletion once as an event, and as the allele `-` at each position that it removes. */
  #addDeletion(reference: number, from: number, to: number, reliability: number): void {
    this.addEvent(reference, from, "deletion", reliability, to - from + 1);
    for (let position = from; position <= to; position++) {
      const { cells } = this.#pageOf(reference, position);
      const at = CELLS_PER_POSITION * (position % PAGE_POSITIONS) + DELETED;
      cells[at]++;
      cells[at + ALLELES.length] += reliability;
    }
  }

  /** The page that holds a position, allocated on first use. */
  #pageOf(reference: number, position: number): Page {
    const key = pageKey(reference, position);
    let page = this.#pages.get(key);
    if (page === undefined) {
      page = {
        cells: new Uint32Array(CELLS_PER_POSITION * PAGE_POSITIONS),
        events: new Map(),
        matches: new Int32Array(PAGE_POSITIONS),
        isSummed: false,
      };
      this.#pages.set(key, page);
    }
    return page;
  }
}

/** The number of reads in the allele counts that start at `cells[at]`. */
function alleleDepth(cells: Uint32Array, at: number): number {
  return cells[at] + cells[at + 1] + cells[at + 2] + cells[at + 3] + cells[at + DELETED];
}

/** The depth of `=` bases at each position. The first call turns the differences into sums. */
function matchDepths(page: Page): Int32Array {
  const { matches } = page;
  if (page.isSummed) return matches;
  for (let i = 1; i < PAGE_POSITIONS; i++) matches[i] += matches[i - 1];
  page.isSummed = true;
  return matches;
}

/** The key of a position's page. Keys sort by sequence, and then by position. */
function pageKey(reference: number, position: number): number {
  return reference * PAGES_PER_SEQUENCE + (position >>> PAGE_BITS);
}

/** The key of an event among those of its page. */
function eventKey(position: number, kind: EventKind): number {
  return position % PAGE_POSITIONS * EVENT_KINDS.length + EVENT_KINDS.indexOf(kind);
}
