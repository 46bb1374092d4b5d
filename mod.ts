/**
 * Turns BLAST results into SAM and BAM, joined back to the reads and the reference.
 *
 * @example Convert a table, its read and its reference
 * ```ts
 * import { strictEqual } from "node:assert/strict";
 * import { convert } from "@blast2bam/blast2bam";
 *
 * const stream = (text: string) => new Blob([text]).stream();
 * const bases = "GATTACAGGCTTAACCGTATCGGA";
 * const sam = new TransformStream<Uint8Array, Uint8Array>();
 * const text = new Response(sam.readable).text();
 *
 * const summary = await convert({
 *   blast: stream(`r1\tchr1\t100\t24\t0\t0\t3\t26\t5\t28\t1e-9\t45.4\t${bases}\t${bases}\n`),
 *   reference: stream(`>chr1\nAAAA${bases}AAAA\n`),
 *   reads: [stream(`>r1\nCC${bases}\n`)],
 * }, sam.writable);
 *
 * strictEqual(summary.mapped, 1);
 * strictEqual((await text).includes("r1\t0\tchr1\t5\t60\t2S24=\t"), true);
 * ```
 *
 * @module
 */

export { convert, type ConvertInputs } from "./src/pipeline/convert.ts";
export type { ConvertOptions } from "./src/pipeline/options.ts";
export type { Summary } from "./src/model/summary.ts";
export { InputError, UsageError } from "./src/model/errors.ts";
export type { InsertSize, Orientation } from "./src/model/insert_size.ts";
export type { ScratchFile } from "./src/model/scratch.ts";

export type {
  AlignedRows,
  AlignmentCounts,
  Hsp,
  QueryHits,
  Reading,
  Subject,
} from "./src/model/hsp.ts";
export type { Read } from "./src/model/read.ts";
export type { Feature, FeaturePart, ReferenceSequence } from "./src/model/reference.ts";
export type {
  ByteInput,
  HitsReader,
  HitsReaderOptions,
  Reader,
  ReaderOf,
  ReadsReader,
  ReadsReaderOptions,
  ReferenceReader,
  ReferenceReaderOptions,
} from "./src/model/reader.ts";
