/**
 * Depth and breadth of coverage, for `--stats` and the plots of the report. A block is a stretch of
 * the reference that one alignment covers without a deletion or an intron. A record's `hit` is its
 * alignment, which an unmapped record lacks.
 */

import { ExternalSorter } from "../io/external_sorter.ts";
import type { OpenScratch } from "../io/spool.ts";
import { codeOf, consumesQuery, consumesReference, lengthOf } from "../model/sam/cigar.ts";
import type { SamRecord } from "../model/sam/sam_record.ts";

/** The coverage of one reference sequence. As in samtools, deletions and introns cover nothing. */
export interface SequenceCoverage {
  readonly reference: number;
  alignments: number;
  coveredBases: number;
  /** The sum of the depths of all bases. */
  alignedBases: number;
  /** Totals over all alignments: their length in columns, and their edit distance. */
  columns: number;
  edits: number;
}

/** Called for each aligned block of a sequence, from `start` (0-based) up to `end`. */
export type BlockWatcher = (reference: number, start: number, end: number) => void;

const SORT_BYTES = 16 * 1024 * 1024;
/** A block's sort key is its sequence index times this, plus its start. */
const POSITIONS = 2 ** 31;

/**
 * Computes the coverage of each sequence. The aligned blocks go through an external sort, rather
 * than into an array of depths, so that memory grows with neither the reads nor the reference.
 */
export class Coverage {
  readonly #sorter: ExternalSorter;
  /**
   * A sorter entry: a block's length, and, in an alignment's first block, its columns and edits.
   */
  readonly #entry = new Int32Array(3);
  readonly #entryBytes = new Uint8Array(this.#entry.buffer);

  constructor(openScratch: OpenScratch) {
    this.#sorter = new ExternalSorter(SORT_BYTES, openScratch);
  }

  /** Adds a mapped record, split into blocks at its deletions and introns. */
  add({ reference, position, cigar, hit }: SamRecord): void {
    const entry = this.#entry;
    [entry[1], entry[2]] = [hit!.columns, hit!.editDistance];
    let start = position - 1;
    let end = start;
    for (let i = 0; i <= cigar.length; i++) {
      if (i < cigar.length && !consumesReference(codeOf(cigar[i]))) continue;
      if (i < cigar.length && consumesQuery(codeOf(cigar[i]))) {
        end += lengthOf(cigar[i]);
        continue;
      }
      entry[0] = end - start;
      this.#sorter.add(reference * POSITIONS + start, this.#entryBytes);
      entry[1] = entry[2] = 0;
      start = end += lengthOf(cigar[i]);
    }
  }

  /**
   * Yields the coverage of each sequence with alignments, in header order. `onBlock` sees a
   * sequence's blocks before it is yielded. Call it after the last `add`.
   */
  *sequences(onBlock?: BlockWatcher): Generator<SequenceCoverage> {
    let current: SequenceCoverage | undefined;
    let reached = 0;
    for (const { key, bytes } of this.#sorter.sorted()) {
      const reference = Math.floor(key / POSITIONS);
      if (current?.reference !== reference) {
        if (current) yield current;
        current = {
          reference,
          alignments: 0,
          coveredBases: 0,
          alignedBases: 0,
          columns: 0,
          edits: 0,
        };
        reached = 0;
      }
      this.#entryBytes.set(bytes);
      const [length, columns, edits] = this.#entry;
      const start = key % POSITIONS;
      current.alignments += Math.sign(columns);
      current.coveredBases += Math.max(0, start + length - Math.max(start, reached));
      current.alignedBases += length;
      current.columns += columns;
      current.edits += edits;
      reached = Math.max(reached, start + length);
      onBlock?.(reference, start, start + length);
    }
    if (current) yield current;
  }

  /** Releases the sorter's temporary storage. */
  close(): void {
    this.#sorter.close();
  }
}
