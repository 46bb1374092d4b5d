/**
 * Recognizes existing sequence files, so that a mistyped `-o` does not overwrite the user's data.
 */

import { isGzip } from "../io/archives/gunzip.ts";
import { decodeText } from "../model/util/ascii.ts";
import { readFileAt } from "./file_source.ts";

const HEAD_BYTES = 4096;

/** How each format starts. SAM must be tested before FASTQ, because both start with `@`. */
const STARTS = {
  "SAM or BAM": /^(BAM\p{Cc}|@(HD|SQ|RG|PG|CO)\t)/u,
  "FASTQ": /^\s*@/,
  "FASTA": /^\s*>/,
  "GenBank": /^\s*LOCUS\s/,
  "EMBL": /^\s*ID {3}/,
  "GFF3": /^##gff-version/,
  "a ZIP archive": /^PK\p{Cc}{2}/u,
  "bare bases": /^(\s*[ACGTN]){20}/i,
};

export type SequenceFormat = keyof typeof STARTS;

/** The sequence format of an existing file, or nothing if it has none or cannot be read. */
export function heldFormat(path: string): SequenceFormat | undefined {
  let head: string;
  try {
    head = headOf(path);
  } catch {
    return;
  }
  return (Object.keys(STARTS) as SequenceFormat[]).find((format) => STARTS[format].test(head));
}

/**
 * The start of a file as text, decompressed if it is gzip. `Z_SYNC_FLUSH` lets zlib accept a stream
 * that is cut short.
 */
function headOf(path: string): string {
  using file = Deno.openSync(path);
  const buffer = new Uint8Array(HEAD_BYTES);
  const head = buffer.subarray(0, readFileAt(file, buffer));
  if (!isGzip(head)) return decodeText(head);
  const zlib = process.getBuiltinModule("node:zlib");
  return decodeText(zlib.gunzipSync(head, { finishFlush: zlib.constants.Z_SYNC_FLUSH }));
}
