/**
 * The library's entry point, which `mod.ts` exports. It adapts web streams to `convertSources`, the
 * pipeline that the command line runs too.
 */

import { chunkSource, type Source } from "../io/source.ts";
import { convertSources } from "./convert_sources.ts";
import { checkOptions, type ConvertOptions, withLengthRule } from "./options.ts";
import { Run } from "./run.ts";
import type { Summary } from "../model/summary.ts";

/** The inputs of a conversion, as web streams or other async iterables. Any may be gzip or ZIP. */
export interface ConvertInputs {
  /** The search results, in any format that has a reader. */
  readonly blast: AsyncIterable<Uint8Array>;
  /** FASTA, GenBank, `.fai` or `.dict`. Without it, the header lists the subjects that were hit. */
  readonly reference?: AsyncIterable<Uint8Array>;
  /**
   * FASTQ, FASTA, SAM or BAM: one input, or two for pairs. Without reads, SEQ comes from the
   * results.
   */
  readonly reads?: readonly AsyncIterable<Uint8Array>[];
  /** The genome for `--lift`, of which the reference sequences are regions. */
  readonly genome?: AsyncIterable<Uint8Array>;
}

/**
 * Converts BLAST results, with their reads and reference, to SAM or BAM, and streams it to `output`
 * with backpressure. On success `output` is closed. On failure it is aborted, and the promise
 * rejects with an `InputError` for bad input or a `UsageError` for bad options.
 */
export async function convert(
  inputs: ConvertInputs,
  output: WritableStream<Uint8Array>,
  options: ConvertOptions = {},
): Promise<Summary> {
  const { blast, reference, reads = [], genome } = inputs;
  const writer = output.getWriter();
  const opened: Source[] = [];
  const named = (name: string, chunks: AsyncIterable<Uint8Array>): Source => {
    return opened[opened.push(chunkSource(name, chunks)) - 1];
  };
  try {
    const sources = {
      blast: named("BLAST results", blast),
      reference: reference && named("reference", reference),
      reads: reads.map((chunks, index) => named(`reads ${index + 1}`, chunks)),
      genome: genome && named("genome", genome),
    };
    checkOptions(options, { readFiles: reads.length, hasGenome: genome !== undefined });
    using run = new Run(withLengthRule(options, reads.length));
    const { summary } = await convertSources(sources, (bytes) => writer.write(bytes.slice()), run);
    await writer.close();
    return summary;
  } catch (error) {
    await writer.abort(error);
    throw error;
  } finally {
    for (const source of opened) source.close();
    writer.releaseLock();
  }
}
