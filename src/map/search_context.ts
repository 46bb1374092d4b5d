import type { HitMaker } from "../engine/alignment/hit_maker.ts";
import type { PolicySteps } from "../engine/policies/policy.ts";
import type { ReferenceTable } from "../engine/reference/reference_table.ts";
import type { Hit } from "../model/hit.ts";
import type { Run } from "../pipeline/run.ts";
import type { ProgramOptions } from "../system/program.ts";
import type { FolderNames } from "../system/temporary_folder.ts";
import type { Database } from "./finders/blast/database.ts";
import type { KmerFinder } from "./finders/kmer_index/kmer_finder.ts";
import type { Losses, SearchedRead } from "./searched_read.ts";
import type { Tier } from "./tiers/presets.ts";
import type { RepeatMap } from "./tiers/repeat_map.ts";

/** What every search of one thread works with. */
export interface SearchContext {
  readonly tiers: readonly Tier[];
  readonly reference: ReferenceTable;
  readonly kmerFinder: KmerFinder | undefined;
  /** Only a small reference with an index has one. */
  readonly repeats: RepeatMap | undefined;
  /** Missing until a read needs BLAST. */
  readonly database: Database | undefined;
  /** The user's arguments for blastn. */
  readonly blastnArgs: readonly string[];
  readonly maker: HitMaker;
  readonly steps: PolicySteps;
  readonly run: Run;
  readonly folder: FolderNames;
  readonly guard: ProgramOptions["guard"];
  /** Hears that so many more reads have been searched. */
  readonly onProgress: (reads: number) => void;
}

/** What a search found of one read. */
export interface Found extends Losses {
  readonly bases: Uint8Array;
  readonly hits: Hit[];
  /** Where frequent k-mers were passed over: the fewest errors of a locus that may have been missed. */
  readonly errorsOfUnseen?: number;
}

export type OnFound = (read: SearchedRead, found: Found) => void;
