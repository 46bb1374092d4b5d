/**
 * The first step for every input file, before its format is detected. A `Source` is a named stream
 * of input bytes. Its head is its first bytes, which `peek` returns without consuming them.
 */

import {
  CARRIAGE_RETURN,
  decodeText,
  encodeText,
  LINE_FEED,
  startsWith,
} from "../model/util/ascii.ts";
import { BAM_START } from "../model/sam/bam.ts";
import { blame, InputError } from "../model/errors.ts";
import type { ByteInput } from "../model/reader.ts";
import { gunzip, isGzip } from "./archives/gunzip.ts";
import { readLines } from "./lines.ts";
import { chunksOf, chunkSource, peek, readFully, type Source } from "./source.ts";

const HEAD_BYTES = 16 * 1024;
const ZIP_START = "PK\x03\x04";

/** The HTML that NCBI's BLAST URL API puts before the results. */
const SERVICE_WRAPPING =
  /^\s*<p><!--\s*QBlastInfoBegin\s+Status=READY[\s\w=]*-->(\s*<(p|PRE)>)*\r?\n?/i;

const CRAM_ADVICE = "this is CRAM; pipe it in through samtools view -u";
const UNREADABLE: readonly [signature: string, problem: string][] = [
  ["BZh", "this is bzip2 data; unpack it first, or pipe it in through bzcat"],
  ["\xfd7zXZ", "this is xz data; unpack it first, or pipe it in through xzcat"],
  ["\x28\xb5\x2f\xfd", "this is zstd data; unpack it first, or pipe it in through zstdcat"],
  ["CRAM\x02", CRAM_ADVICE],
  ["CRAM\x03", CRAM_ADVICE],
  [
    "ABIF\x00",
    "this is a Sanger trace (.ab1); give the .seq file beside it, or export it as FASTQ",
  ],
  ["\x09\0\0\0\x0eSnapGene", "this is a SnapGene file; export it as GenBank or FASTA"],
  ["\x30\x80", "this is binary ASN.1; turn it into XML with blast_formatter -outfmt 5"],
];

/** An input that is ready for detection and reading. */
export interface OpenInput extends ByteInput, Source {
  /** Its start, as text. */
  readonly head: string;
}

/**
 * Prepares a source for format detection, by converting it to plain UTF-8 text. It decompresses
 * gzip and ZIP, converts UTF-16 and CR line endings, and removes a byte-order mark and the HTML of
 * NCBI's URL API. BAM is only decompressed. Known binary formats are refused with advice.
 */
export async function openInput(
  original: Source,
  warn: (message: string) => void = () => {},
): Promise<OpenInput> {
  try {
    let [head, source] = await peek(original, HEAD_BYTES);
    // Up to two layers, because browsers and servers sometimes compress a compressed file again.
    for (let layer = 0; layer < 2 && (isGzip(head) || startsWith(head, ZIP_START)); layer++) {
      const unpacked = isGzip(head)
        ? gunzip(source)
        : (await import("./archives/unzip.ts")).unzip(source, warn);
      [head, source] = await peek(unpacked, HEAD_BYTES);
    }
    const opened = (): OpenInput => ({
      ...source,
      head: decodeText(head),
      lines: () => readLines(source),
    });
    if (startsWith(head, BAM_START)) return opened();
    const hasMark = startsWith(head, "\xef\xbb\xbf");
    const refusal = UNREADABLE.find(([start]) => startsWith(head, start));
    if (refusal) throw new InputError(refusal[1]);

    const encoding = utf16Encoding(head);
    if (encoding) [head, source] = await peek(recode(source, fromUtf16(encoding)), HEAD_BYTES);
    if (hasMark) source = await skip(source, 3);
    if (hasBareCarriageReturns(head)) {
      [head, source] = await peek(recode(source, withLineFeeds), HEAD_BYTES);
    }
    const wrapping = SERVICE_WRAPPING.exec(decodeText(head))?.[0];
    if (wrapping) [head, source] = await peek(await skip(source, wrapping.length), HEAD_BYTES);
    return opened();
  } catch (error) {
    throw blame(error, original.name);
  }
}

/** Detects UTF-16 from its byte-order mark, or from the zero byte in each ASCII character. */
function utf16Encoding(head: Uint8Array): string | undefined {
  const [first, second, third, fourth] = head;
  if (first === 0xff && second === 0xfe || first && !second && third && fourth === 0) {
    return "utf-16le";
  }
  if (first === 0xfe && second === 0xff || !first && second && !third && fourth) return "utf-16be";
}

/** Returns a converter of successive chunks to UTF-8. A character may span two chunks. */
function fromUtf16(encoding: string): (chunk: Uint8Array) => Uint8Array {
  const decoder = new TextDecoder(encoding);
  return (chunk) => encodeText(decoder.decode(chunk, { stream: true }));
}

/**
 * Whether lines end in CR alone, as in classic Mac OS files. The last byte is ignored, because it
 * may be the first half of a CRLF.
 */
function hasBareCarriageReturns(head: Uint8Array): boolean {
  return !head.includes(LINE_FEED) && head.subarray(0, -1).includes(CARRIAGE_RETURN);
}

/** Turns CR line endings into LF, the only line ending that the readers look for. */
function withLineFeeds(chunk: Uint8Array): Uint8Array {
  return chunk.map((byte) => byte === CARRIAGE_RETURN ? LINE_FEED : byte);
}

/** A source whose chunks are those of `source`, transformed by `change`. */
export function recode(source: Source, change: (chunk: Uint8Array) => Uint8Array): Source {
  async function* chunks(): AsyncGenerator<Uint8Array> {
    for await (const chunk of chunksOf(source)) yield change(chunk);
  }
  return chunkSource(source.name, chunks(), () => source.close());
}

/** Drops the first `count` bytes of a source, for random access too. */
async function skip(source: Source, count: number): Promise<Source> {
  await readFully(source, new Uint8Array(count));
  const { readAt } = source;
  return { ...source, readAt: readAt && ((buffer, position) => readAt(buffer, position + count)) };
}
