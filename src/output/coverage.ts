import { ExternalSorter } from "../io/external_sorter.ts";
import type { OpenScratch } from "../io/spool.ts";
import { codeOf, consumesQuery, consumesReference, lengthOf } from "../model/cigar.ts";
import type { SamRecord } from "../model/sam_record.ts";

/** How the alignments on one sequence cover it. As in samtools, gaps and introns cover nothing. */
export interface SequenceCoverage {
  readonly reference: number;
  alignments: number;
  coveredBases: number;
  /** The sum of the depths of all bases. */
  alignedBases: number;
  /** Of all alignments: their columns, and those that differ. */
  columns: number;
  edits: number;
}

/** Sees each aligned stretch of a sequence, from `start` (counted from 0) up to `end`. */
export type BlockWatcher = (reference: number, start: number, end: number) => void;

const SORT_BYTES = 16 * 1024 * 1024;
const POSITIONS = 2 ** 31;

/** Aligned stretches are sorted in temporary storage, so memory grows with neither reads nor reference. */
export class Coverage {
  readonly #sorter: ExternalSorter;
  /** A stretch's length. The first of an alignment also has the columns and edits of that. */
  readonly #entry = new Int32Array(3);
  readonly #entryBytes = new Uint8Array(this.#entry.buffer);

  constructor(openScratch: OpenScratch) {
    this.#sorter = new ExternalSorter(SORT_BYTES, openScratch);
  }

  /** Takes a mapped record. */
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

  /** The sequences that were hit, in the header's order, each after its stretches. Call it once. */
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
    this.#sorter.close();
  }
}
