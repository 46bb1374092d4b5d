import { ByteWindow } from "../../src/io/byte_window.ts";
import { decodeText, encodeText } from "../../src/model/util/ascii.ts";
import * as Bam from "../../src/model/sam/bam.ts";
import { codeOf, HARD_CLIP } from "../../src/model/sam/cigar.ts";
import { InputError } from "../../src/model/errors.ts";
import type { Read } from "../../src/model/read.ts";
import type { ByteInput, ReadsReaderOptions } from "../../src/model/reader.ts";
import { isPrimary } from "../../src/model/sam/sam_record.ts";
import { allocateBytes } from "../../src/model/util/slab.ts";
import { tagsAsText } from "./bam_tags.ts";
import { passOnHeaderLine, type PrimaryLine, ReadRestorer } from "./read_restorer.ts";

const LETTERS = encodeText(Bam.BAM_BASES);

/** Reads the reads of an already decompressed BAM file: one for each primary record. */
export async function* readBam(
  input: ByteInput,
  options: ReadsReaderOptions,
): AsyncGenerator<Read[]> {
  const restorer = new ReadRestorer();
  let count = 0;
  const window = new ByteWindow(input, () => `record ${count + 1}`);
  await readHeader(window, options);
  do {
    const reads: Read[] = [];
    while (window.start + 4 <= window.end) {
      const end = window.start + 4 + window.view.getUint32(window.start, true);
      if (end > window.end) break;
      const line = parseRecord(window, end, ++count);
      window.start = end;
      if (line) reads.push(restorer.readOf(line));
    }
    if (reads.length > 0) yield reads;
  } while (await window.refill());
  if (window.start < window.end) throw broken(`truncated in record ${count + 1}`);
  restorer.finish(options);
}

/**
 * Passes on the header's text lines, and skips its sequence list. It is read piecewise, since a
 * header with millions of sequences can be very large.
 */
async function readHeader(window: ByteWindow, options: ReadsReaderOptions): Promise<void> {
  const refill = async (): Promise<void> => {
    if (!await window.refill()) throw broken("truncated in its header");
  };
  const skip = async (count: number, onBytes?: (bytes: Uint8Array) => void): Promise<void> => {
    for (;; await refill()) {
      const taken = Math.min(count, window.end - window.start);
      onBytes?.(window.bytes.subarray(window.start, window.start + taken));
      window.start += taken;
      if ((count -= taken) === 0) return;
    }
  };
  const number = async (): Promise<number> => {
    while (window.end - window.start < 4) await refill();
    return window.view.getUint32((window.start += 4) - 4, true);
  };
  await skip(Bam.BAM_START.length);
  const decoder = new TextDecoder();
  let rest = "";
  await skip(await number(), (bytes) => {
    // The text may be padded with zeros.
    const lines = (rest + decoder.decode(bytes, { stream: true })).split(/[\r\n\0]+/);
    rest = lines.pop()!;
    for (const line of lines) passOnHeaderLine(line, options);
  });
  passOnHeaderLine(rest, options);
  for (let sequences = await number(); sequences > 0; sequences--) await skip(await number() + 4);
}

/** Decodes the record at the start of the window, or returns nothing if it is not primary. */
function parseRecord(
  { bytes, view, start }: ByteWindow,
  end: number,
  number: number,
): PrimaryLine | undefined {
  const flag = view.getUint16(start + Bam.FLAG_AT, true);
  const length = view.getUint32(start + Bam.BASE_COUNT_AT, true);
  const nameEnd = start + Bam.NAME_AT + bytes[start + Bam.NAME_LENGTH_AT] - 1;
  const basesAt = nameEnd + 1 + 4 * view.getUint16(start + Bam.CIGAR_COUNT_AT, true);
  const qualitiesAt = basesAt + Math.ceil(length / 2);
  if (qualitiesAt + length > end || bytes[nameEnd] !== 0) {
    throw broken(`damaged at record ${number}`);
  }
  if (!isPrimary(flag)) return;
  const bases = allocateBytes(length);
  for (let i = 0; i < length; i++) {
    bases[i] = LETTERS[bytes[basesAt + (i >> 1)] >> (i & 1 ? 0 : 4) & 15];
  }
  const hasQualities = length > 0 && bytes[qualitiesAt] !== Bam.NO_QUALITY;
  const qualities = hasQualities ? allocateBytes(length) : undefined;
  for (let i = 0; qualities && i < length; i++) {
    qualities[i] = bytes[qualitiesAt + i] + Bam.PHRED_OFFSET;
  }
  const name = decodeText(bytes, start + Bam.NAME_AT, nameEnd);
  const cigarAt = nameEnd + 1;
  const isHardClipped = basesAt > cigarAt &&
    [cigarAt, basesAt - 4].some((at) => codeOf(view.getUint32(at, true)) === HARD_CLIP);
  const tags = tagsAsText(bytes, view, qualitiesAt + length, end);
  return { name, flag, isHardClipped, bases, qualities, tags };
}

function broken(how: string): InputError {
  return new InputError(`the BAM is ${how}; copy or create it again`);
}
