import type { InsertSize } from "./insert_size.ts";

/** The counts of a finished run. Reads are counted before any output filter. */
export interface Summary {
  /** Reads in the input. Each mate counts. */
  readonly reads: number;
  /** Pairs in the input. */
  readonly pairs: number;
  /** Reads that were mapped. */
  readonly mapped: number;
  /** The mapped reads that were aligned by mate rescue, without an HSP. */
  readonly rescued: number;
  /** In `map`: the reads mapped by each search tier. These and `rescued` add up to `mapped`. */
  readonly tiers?: Readonly<Record<string, number>>;
  /** In `map`: the tiers that were skipped because they mapped too few of a sample of reads. */
  readonly skippedTiers?: readonly string[];
  /** Alignment records written. */
  readonly lines: number;
  /** The insert size that the mapper policy used. */
  readonly insertSize: InsertSize | undefined;
  /** What each rule or filter dropped. */
  readonly dropped: {
    /** HSPs under the minimum length. */
    readonly shortHsps: number;
    /** Pairings of two mates' HSPs that exceeded the maximum template length. */
    readonly distantCombinations: number;
    /** Read pairs for which every pairing exceeded it. */
    readonly distantPairs: number;
    /** Secondary alignments beyond the maximum number. */
    readonly surplusSecondaries: number;
    /** Records removed by the FLAG and MAPQ filters. */
    readonly filteredLines: number;
  };
  /** The warnings, each once. */
  readonly warnings: readonly string[];
}
