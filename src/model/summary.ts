import type { InsertSize } from "./insert_size.ts";

/** What a run did. Reads are counted before any filter. */
export interface Summary {
  /** Reads in the input. Each mate counts. */
  readonly reads: number;
  /** Pairs in the input. */
  readonly pairs: number;
  /** Reads that were placed. */
  readonly mapped: number;
  /** Of those, the reads that were aligned beside their mates, without an HSP. */
  readonly rescued: number;
  /** In `map`: the reads that each tier placed. With those rescued, they are all that are mapped. */
  readonly tiers?: Readonly<Record<string, number>>;
  /** In `map`: the tiers that did not earn their cost. */
  readonly skippedTiers?: readonly string[];
  /** Alignment lines written. */
  readonly lines: number;
  /** What the mapper policy took the insert size to be. */
  readonly insertSize: InsertSize | undefined;
  /** What each rule left out. */
  readonly dropped: {
    /** HSPs under the minimum length. */
    readonly shortHsps: number;
    /** Combinations of mates past the maximum template length. */
    readonly distantCombinations: number;
    /** Pairs that lost every combination that way. */
    readonly distantPairs: number;
    /** Secondary candidates past the maximum. */
    readonly surplusSecondaries: number;
    /** Lines that the flag and MAPQ filters took out. */
    readonly filteredLines: number;
  };
  /** The warnings, each once. */
  readonly warnings: readonly string[];
}
