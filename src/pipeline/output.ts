/**
 * The output stage of `convert` and `map`. A `Container` is the output format, SAM or BAM, and the
 * tally holds the counts for the summary. A `Sink` is a function that writes bytes to an output.
 * `Run` holds the options, the warnings and the open resources of one run.
 */

import type { ReferenceTable } from "../engine/reference/reference_table.ts";
import type { Sink } from "../io/source.ts";
import type { Consensus } from "../model/genome.ts";
import type { InsertSize } from "../model/insert_size.ts";
import type { Summary } from "../model/summary.ts";
import { type BamIndex, type Container, samContainer } from "../output/container.ts";
import type { Encoder } from "../output/encoder.ts";
import type { Header } from "../output/header.ts";
import { type EncodedRecords, RecordWriter } from "../output/record_writer.ts";
import { DEFAULT_SORT_MEMORY } from "./options.ts";
import type { Run } from "./run.ts";
import { Tally } from "./tally.ts";

export interface RunResult {
  readonly summary: Summary;
  /** The sequences of the header. */
  readonly sequences: ReferenceTable;
  readonly index: BamIndex | undefined;
  readonly consensus?: Consensus;
}

/** The last stage of a run: writes the header and the records, and produces the summary. */
export class Output {
  readonly tally: Tally = new Tally();
  readonly encoder: Encoder;
  readonly #writer: RecordWriter;
  readonly #sequences: ReferenceTable;
  readonly #run: Run;

  private constructor(container: Container, sequences: ReferenceTable, run: Run) {
    const { sort, sortMemory = DEFAULT_SORT_MEMORY, openScratch } = run.options;
    const options = { sortMemory: sort ? sortMemory : undefined, openScratch };
    this.#writer = run.closeAtEnd(new RecordWriter(container, sequences, options));
    this.encoder = container.encoder;
    this.#sequences = sequences;
    this.#run = run;
  }

  /**
   * Creates the output for a header of these `sequences`. Nothing is written until records arrive.
   * With `--query-as-reference`, records of the same name may lie apart (`namesRecur`).
   */
  static async open(sequences: ReferenceTable, sink: Sink, run: Run): Promise<Output> {
    const { commandLine, queryAsReference: namesRecur } = run.options;
    const header = {
      sequences,
      readGroup: run.readGroup,
      commandLine,
      namesRecur,
      carried: run.carriedHeader,
    };
    return new Output(await containerFor(header, sink, run), sequences, run);
  }

  /** Writes a batch of encoded records, or holds it for sorting if the output is sorted. */
  write(lines: EncodedRecords): Promise<void> {
    return this.#writer.add(lines);
  }

  /**
   * Flushes the output, sorting it if requested, and issues the warnings that depend on the totals.
   */
  async finish(insertSize: InsertSize | undefined): Promise<RunResult> {
    const run = this.#run;
    if (run.options.sort) run.options.progress?.stage("sorting and merging");
    const index = await this.#writer.finish();
    // If no read mapped, a warning about the insert size would only distract.
    if (run.isInsertSizeAssumed && this.tally.counts.mapped > 0) {
      run.warn(
        "too few pairs mapped uniquely to estimate the insert size, so a mean of " +
          `${insertSize!.mean} and an SD of ${insertSize!.sd} are assumed; set it with ` +
          "--insert-size MEAN,SD",
      );
    }
    for (const warning of this.tally.warnings(run.options.policy ?? "classic")) run.warn(warning);
    return {
      summary: this.tally.summary(insertSize, run.warnings),
      sequences: this.#sequences,
      index,
    };
  }
}

/** The container of the requested output format. */
async function containerFor(header: Header, sink: Sink, { options }: Run): Promise<Container> {
  if (options.outputFormat !== "bam") return samContainer(header, sink);
  // Imported on demand, because loading node:zlib slows the start-up.
  const { bamContainer } = await import("../output/bam/bam_container.ts");
  return bamContainer(header, sink, options);
}
