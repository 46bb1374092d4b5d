/**
 * What every search of `map` receives, and what it reports. A tier is one of the successive
 * searches that reads go through, and a hit is a match or alignment of a read, with a CIGAR.
 */

import type { HitMaker } from "../engine/alignment/hit_maker.ts";
import type { PolicySteps } from "../engine/policies/policy.ts";
import type { ReferenceTable } from "../engine/reference/reference_table.ts";
import type { Hit } from "../model/sam/hit.ts";
import type { Run } from "../pipeline/run.ts";
import type { ProgramOptions } from "../system/program.ts";
import type { FolderNames } from "../system/temporary_folder.ts";
import type { Database } from "./finders/blast/database.ts";
import type { KmerFinder } from "./finders/kmer_index/kmer_finder.ts";
import type { Losses, SearchedRead } from "./searched_read.ts";
import type { Tier } from "./tiers/presets.ts";
import type { RepeatMap } from "./tiers/repeat_map.ts";

/** The state that all searches on one thread share. */
export interface SearchContext {
  readonly tiers: readonly Tier[];
  readonly reference: ReferenceTable;
  readonly kmerFinder: KmerFinder | undefined;
  /** Present only for a small reference that has a k-mer index. */
  readonly repeats: RepeatMap | undefined;
  /** The BLAST database of the reference. Undefined until a read needs BLAST. */
  readonly database: Database | undefined;
  /** Extra blastn arguments from the command line. */
  readonly blastnArgs: readonly string[];
  /** Checks BLAST's own alignments (HSPs), and converts them to hits. */
  readonly maker: HitMaker;
  /** The output policy's steps: aligning a read from its hits, and choosing its records. */
  readonly steps: PolicySteps;
  readonly run: Run;
  readonly folder: FolderNames;
  /** Registers a child process, so that it is killed if the run is interrupted. */
  readonly guard: ProgramOptions["guard"];
  /** Called with the number of reads whose search has just finished. */
  readonly onProgress: (reads: number) => void;
}

/** The result of one search for one read. */
export interface Found extends Losses {
  readonly bases: Uint8Array;
  readonly hits: Hit[];
  /** If frequent k-mers were skipped: the minimum number of errors at any locus missed that way. */
  readonly minErrorsOfMissed?: number;
}

export type OnFound = (read: SearchedRead, found: Found) => void;
