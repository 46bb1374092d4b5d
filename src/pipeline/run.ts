/**
 * A run is one execution of `convert`, `map` or `consensus`. A policy is the set of rules that
 * chooses which alignments are written: `classic` writes each HSP (a local alignment from the
 * search) as it is, and `mapper` joins HSPs into whole-read alignments, as a read mapper does. An
 * HSP is significant if its e-value is low enough to rule out chance.
 */

import { classicMinLength, mapperMinLength } from "../engine/policies/policy.ts";
import type { SamRecord } from "../model/sam/sam_record.ts";
import type { DeflateElsewhere } from "../output/bam/bgzf_writer.ts";
import { CarriedHeader, parseReadGroup, type ReadGroup } from "../output/header.ts";
import type { ConvertOptions } from "./options.ts";

/** Receives progress reports. */
export interface Progress {
  stage(name: string): void;
  /** `share` is the fraction of the input that is done, or NaN if that is unknown. */
  count(reads: number, share: number): void;
}

/** The library's options, plus those that only the command line sets. */
export interface RunOptions extends ConvertOptions {
  readonly makesIndex?: boolean;
  /** Describes the expected order of the inputs, for the error about a file of the wrong kind. */
  readonly order?: string;
  /** Whether a report is written, which needs the reference's bases and descriptions. */
  readonly isReported?: boolean;
  readonly deflateElsewhere?: DeflateElsewhere;
  /** Called with each record that is written. */
  readonly onRecord?: (record: SamRecord) => void;
  readonly progress?: Progress;
  /** Called during long computations without I/O, so that signals can be handled. */
  readonly onIdle?: () => Promise<void>;
}

/** What the stages of one run share: its options, its warnings, and what to close at its end. */
export class Run implements Disposable {
  readonly options: RunOptions;
  readonly readGroup: ReadGroup | undefined;
  readonly carriedHeader: CarriedHeader = new CarriedHeader();
  readonly warnings: Set<string> = new Set();
  /** The minimum alignment length for a read of this length. */
  readonly minLength: (readLength?: number) => number;
  /** Whether a significant HSP is kept however short. */
  readonly keepsSignificant: boolean;
  /** The fraction of the input that so many reads represent, or NaN if its size is unknown. */
  shareDone: (reads: number) => number = () => NaN;
  /** Set if too few pairs mapped to estimate the insert size. */
  isInsertSizeAssumed = false;
  readonly #open: { close(): void }[] = [];

  constructor(options: RunOptions) {
    this.options = options;
    this.readGroup = options.readGroup === undefined
      ? undefined
      : parseReadGroup(options.readGroup);
    this.keepsSignificant = options.policy === "mapper" && options.minLength === undefined;
    // Both rules give the default minimum from the read length. `--min-length` overrides them.
    const rule = options.policy === "mapper" ? mapperMinLength : classicMinLength;
    this.minLength = (readLength = 0) => options.minLength ?? rule(readLength);
  }

  /** Issues a warning, unless the same one has been issued before. */
  readonly warn = (message: string): void => {
    if (this.warnings.has(message)) return;
    this.warnings.add(message);
    this.options.onWarning?.(message);
  };

  /** Registers a resource to be closed when the run ends, and returns it. */
  closeAtEnd<Resource extends { close(): void }>(resource: Resource): Resource {
    this.#open.push(resource);
    return resource;
  }

  /** Ends the run: closes the registered resources, newest first. */
  [Symbol.dispose](): void {
    for (const resource of this.#open.splice(0).reverse()) resource.close();
  }
}
