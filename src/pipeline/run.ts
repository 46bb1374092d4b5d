import { BUILT_IN_READERS } from "../../plugins/mod.ts";
import { classicMinLength, mapperMinLength } from "../engine/policies/policy.ts";
import type { Reader } from "../model/reader.ts";
import type { SamRecord } from "../model/sam_record.ts";
import type { DeflateElsewhere } from "../output/bam/bgzf_writer.ts";
import { CarriedHeader, parseReadGroup, type ReadGroup } from "../output/header.ts";
import type { ConvertOptions } from "./options.ts";

/** Hears how far a run has come. */
export interface Progress {
  stage(name: string): void;
  /** `share` is from 0 to 1, or NaN. */
  count(reads: number, share: number): void;
}

/** What only the command line can ask for. */
export interface RunOptions extends ConvertOptions {
  readonly makesIndex?: boolean;
  /** The right order of the inputs, for the error when one is of the wrong kind. */
  readonly order?: string;
  /** Keep the reference's bases and descriptions, which a report shows. */
  readonly isReported?: boolean;
  readonly deflateElsewhere?: DeflateElsewhere;
  /** Sees each record that is written. */
  readonly onRecord?: (record: SamRecord) => void;
  readonly progress?: Progress;
  /** Called in long stretches without input or output, so that signals can get through. */
  readonly onIdle?: () => Promise<void>;
}

/** What the stages of one run share: its options, its warnings, and what to close at its end. */
export class Run implements Disposable {
  readonly options: RunOptions;
  readonly readers: readonly Reader[];
  readonly readGroup: ReadGroup | undefined;
  readonly carriedHeader: CarriedHeader = new CarriedHeader();
  readonly warnings: Set<string> = new Set();
  /** The fewest columns of an HSP that is kept. */
  readonly minLength: (readLength?: number) => number;
  /** Whether a significant HSP is kept however short. */
  readonly keepsSignificant: boolean;
  /** The share of the work that is done with so many reads. NaN where the input's size is unknown. */
  shareDone: (reads: number) => number = () => NaN;
  /** Set where too few pairs were placed to estimate it. */
  isInsertSizeAssumed = false;
  readonly #open: { close(): void }[] = [];

  constructor(options: RunOptions) {
    this.options = options;
    this.readers = [...options.plugins ?? [], ...BUILT_IN_READERS];
    this.readGroup = options.readGroup === undefined
      ? undefined
      : parseReadGroup(options.readGroup);
    this.keepsSignificant = options.policy === "mapper" && options.minLength === undefined;
    const rule = options.policy === "mapper" ? mapperMinLength : classicMinLength;
    this.minLength = (readLength = 0) => options.minLength ?? rule(readLength);
  }

  readonly warn = (message: string): void => {
    if (this.warnings.has(message)) return;
    this.warnings.add(message);
    this.options.onWarning?.(message);
  };

  closeAtEnd<Resource extends { close(): void }>(resource: Resource): Resource {
    this.#open.push(resource);
    return resource;
  }

  [Symbol.dispose](): void {
    for (const resource of this.#open.splice(0).reverse()) resource.close();
  }
}
