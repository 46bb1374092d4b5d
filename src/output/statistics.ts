/**
 * Counts what samtools would report about the output, without a second pass over it. A record's
 * `hit` is its alignment, which an unmapped record lacks. A hit's `columns` is its length with
 * gaps.
 */

import * as Flag from "../model/sam/sam_record.ts";
import { NO_REFERENCE, type SamRecord } from "../model/sam/sam_record.ts";
import type { Coverage } from "./coverage.ts";
import type { HeaderSequences } from "./header.ts";

/** Longer templates are counted at this length, which bounds the histogram. */
export const MAX_COUNTED_LENGTH = 100_000;
/** The MAPQ threshold in the last line of `samtools flagstat`. */
const FLAGSTAT_MAPQ = 5;

/** Each value that was seen with its count, in increasing order of value. */
export type Histogram = [value: number, count: number][];

interface SequenceCounts {
  readonly name: string;
  readonly length: number;
  readonly mapped: number;
  readonly unmapped: number;
}

/**
 * Statistics of the records that are written, for `--stats` and `--report`. They match those of
 * `samtools flagstat`, `idxstats` and `coverage`.
 */
export class Statistics {
  /** The counts of `samtools flagstat`, under the keys of its JSON. */
  readonly flagstat = {
    "total": 0,
    "primary": 0,
    "secondary": 0,
    "supplementary": 0,
    "duplicates": 0,
    "primary duplicates": 0,
    "mapped": 0,
    "primary mapped": 0,
    "paired in sequencing": 0,
    "read1": 0,
    "read2": 0,
    "properly paired": 0,
    "with itself and mate mapped": 0,
    "singletons": 0,
    "with mate mapped to a different chr": 0,
    "with mate mapped to a different chr (mapQ >= 5)": 0,
  };
  /** The coverage by primary and supplementary records. */
  readonly coverage: Coverage;
  readonly #mappedOn = new Map<number, number>();
  readonly #unmappedOn = new Map<number, number>();
  readonly #templateLengths = new Float64Array(MAX_COUNTED_LENGTH + 1);
  readonly #identities = new Float64Array(101);
  readonly #mapqs = new Float64Array(256);

  constructor(coverage: Coverage) {
    this.coverage = coverage;
  }

  /** Counts one written record. As in `samtools coverage`, secondary records add no depth. */
  add(record: SamRecord): void {
    const { flag, reference, hit } = record;
    const counts = this.flagstat;
    const perSequence = hit ? this.#mappedOn : this.#unmappedOn;
    perSequence.set(reference, (perSequence.get(reference) ?? 0) + 1);
    counts.total++;
    if (hit) counts.mapped++;
    if (hit && !(flag & Flag.SECONDARY)) this.coverage.add(record);
    if (flag & Flag.SECONDARY) counts.secondary++;
    else if (flag & Flag.SUPPLEMENTARY) counts.supplementary++;
    else this.#addPrimary(record);
  }

  /**
   * This class's part of the `--stats` JSON. The per-sequence lists are iterators, since a
   * reference may have millions of sequences.
   */
  toStats(sequences: HeaderSequences): object {
    const { flagstat } = this;
    return {
      flagstat,
      idxstats: this.#idxstats(sequences),
      histograms: this.histograms(),
      coverage: samtoolsCoverage(this.coverage, sequences),
    };
  }

  /** The lines of `samtools idxstats`. */
  *#idxstats({ names, lengths }: HeaderSequences): Generator<SequenceCounts> {
    const line = (name: string, length: number, index: number): SequenceCounts => ({
      name,
      length,
      mapped: this.#mappedOn.get(index) ?? 0,
      unmapped: this.#unmappedOn.get(index) ?? 0,
    });
    for (let i = 0; i < names.length; i++) yield line(names[i], lengths[i], i);
    yield line("*", 0, NO_REFERENCE);
  }

  /**
   * Histograms of the primary records: TLEN (once per pair), percent identity (rounded down), MAPQ.
   */
  histograms(): Record<"templateLength" | "identity" | "mapq", Histogram> {
    const sparse = (counts: Float64Array): Histogram => {
      return [...counts.entries()].filter(([, count]) => count > 0);
    };
    return {
      templateLength: sparse(this.#templateLengths),
      identity: sparse(this.#identities),
      mapq: sparse(this.#mapqs),
    };
  }

  /** Counts a primary record, by the rules of `samtools flagstat`. */
  #addPrimary({ flag, hit, mapq, reference, mateReference, templateLength }: SamRecord): void {
    const counts = this.flagstat;
    counts.primary++;
    if (flag & Flag.PAIRED) counts["paired in sequencing"]++;
    if (flag & Flag.FIRST_MATE) counts.read1++;
    if (flag & Flag.SECOND_MATE) counts.read2++;
    if (hit === undefined) return;
    counts["primary mapped"]++;
    this.#identities[Math.floor(100 * (hit.columns - hit.editDistance) / hit.columns)]++;
    this.#mapqs[mapq]++;
    if (templateLength > 0) this.#templateLengths[Math.min(templateLength, MAX_COUNTED_LENGTH)]++;
    if (flag & Flag.PROPER_PAIR) counts["properly paired"]++;
    if (flag & Flag.MATE_UNMAPPED) counts.singletons++;
    else if (flag & Flag.PAIRED) {
      counts["with itself and mate mapped"]++;
      if (mateReference === reference) return;
      counts["with mate mapped to a different chr"]++;
      if (mapq >= FLAGSTAT_MAPQ) counts["with mate mapped to a different chr (mapQ >= 5)"]++;
    }
  }
}

/** The columns of `samtools coverage`, to the same six digits, for sequences with alignments. */
function* samtoolsCoverage(
  coverage: Coverage,
  { names, lengths }: HeaderSequences,
): Generator<object> {
  for (const { reference, alignments, coveredBases, alignedBases } of coverage.sequences()) {
    const perBase = (count: number): number => Number((count / lengths[reference]).toPrecision(6));
    yield {
      rname: names[reference],
      numreads: alignments,
      covbases: coveredBases,
      coverage: perBase(100 * coveredBases),
      meandepth: perBase(alignedBases),
    };
  }
}
