import type { HitMaker } from "../engine/alignment/hit_maker.ts";
import type { PolicySteps } from "../engine/policies/policy.ts";
import type { ReferenceTable } from "../engine/reference/reference_table.ts";
import type { Hit, QueryRange } from "../model/hit.ts";
import type { Run } from "../pipeline/run.ts";
import type { ProgramOptions } from "../system/program.ts";
import type { Database } from "./database.ts";

/** What every search of one thread works with. */
export interface SearchContext {
  readonly database: Database;
  readonly reference: ReferenceTable;
  /** The user's arguments for blastn. */
  readonly blastnArgs: readonly string[];
  readonly maker: HitMaker;
  readonly steps: PolicySteps;
  readonly run: Run;
  readonly guard: ProgramOptions["guard"];
}

/** The bases of one or more reads. */
export interface SearchedRead {
  /** Of the first read that has them. */
  readonly name: string;
  readonly length: number;
  bases(): Uint8Array;
}

/** A stretch of a read that a tier is to search. */
export interface Stretch<Read extends SearchedRead = SearchedRead> extends QueryRange {
  readonly read: Read;
}

/** What a search found of one read. */
export interface Found {
  readonly bases: Uint8Array;
  readonly hits: Hit[];
  /** Whether the search stopped at a limit, with places as good as these to go. */
  readonly isTruncated: boolean;
  /** HSPs that the length rule dropped, and those of them that were a loss. */
  readonly tooShort?: number;
  readonly lost?: number;
}
