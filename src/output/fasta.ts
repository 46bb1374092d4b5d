import type { ByteWriter } from "../io/byte_writer.ts";
import { GREATER_THAN, LINE_FEED } from "../model/util/ascii.ts";

/**
 * Appends a FASTA record with its bases on one line, for `fastq2fasta` and the report's genome
 * browser. It reserves 3 bytes for each character of the name (UTF-8), and 3 for `>` and two
 * newlines.
 */
export function writeFasta(out: ByteWriter, name: string, bases: Uint8Array): void {
  out.reserve(3 * name.length + bases.length + 3).byte(GREATER_THAN);
  out.text(name);
  out.byte(LINE_FEED);
  out.copy(bases);
  out.byte(LINE_FEED);
}
