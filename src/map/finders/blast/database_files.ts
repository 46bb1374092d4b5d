/**
 * Writes a nucleotide BLAST database in format version 4, as makeblastdb would. A search with the
 * reads as subjects needs a new database each time, and makeblastdb would take over half as long as
 * the search itself. Small references also use this writer, to save makeblastdb's start-up.
 */

import { ByteWriter } from "../../../io/byte_writer.ts";
import { BASE_CODE, NO_BASE } from "../../../model/sequence/nucleotides.ts";
import { release } from "../../../model/util/slab.ts";
import { attempt } from "../../../system/file_errors.ts";
import type { FolderNames } from "../../../system/temporary_folder.ts";

/** The contents of a database's files, by extension. Each array owns its buffer. */
export interface DatabaseFiles {
  /** The index. */
  readonly nin: Uint8Array;
  /** The names. */
  readonly nhr: Uint8Array;
  /** The bases. */
  readonly nsq: Uint8Array;
}

const FORMAT = 4;
const NUCLEOTIDE = 0;
/** The title and date are padded so that the numbers after them are aligned to 8 bytes. */
const TITLE = "blast2bam reads ";
const DATE = "Jan 1, 2000 00:00 AM    ";
/** Flags the long format for ambiguous runs: one word for letter and length, one for the start. */
const LONG_RUNS = 0x80000000;
const LETTER_N = 15;
const MAX_RUN = 4096;

/** Encodes sequences as a database, named by index. Letters other than A, C, G and T become N. */
export function databaseFiles(sequences: Iterable<Uint8Array>): DatabaseFiles {
  const [names, bases] = [new ByteWriter(), new ByteWriter()];
  bases.byte(0);
  const [nameStarts, baseStarts, runStarts]: number[][] = [[0], [bases.length], []];
  let [totalLength, longest] = [0, 0];
  for (const sequence of sequences) {
    writeName(names, runStarts.length);
    const unknown = writeBases(bases, sequence);
    runStarts.push(bases.length);
    writeRuns(bases, unknown);
    nameStarts.push(names.length);
    baseStarts.push(bases.length);
    totalLength += sequence.length;
    longest = Math.max(longest, sequence.length);
  }

  const index = new ByteWriter();
  writeWords(index, [FORMAT, NUCLEOTIDE]);
  for (const text of [TITLE, DATE]) {
    writeWords(index, [text.length]);
    index.reserve(text.length).text(text);
  }
  writeWords(index, [runStarts.length]);
  // The total length is the only little-endian number in the format.
  index.reserve(8).uint64(BigInt(totalLength));
  writeWords(index, [longest].concat(nameStarts, baseStarts, runStarts, bases.length));
  return { nin: index.written(), nhr: names.written(), nsq: bases.written() };
}

/**
 * Writes a database under `name`, and returns the paths of its files. The caller can use them to
 * delete it after the search.
 */
export function writeDatabase(
  name: string,
  sequences: Iterable<Uint8Array>,
  folder: FolderNames,
): string[] {
  return Object.entries(databaseFiles(sequences)).map(([extension, bytes]) => {
    const path = `${name}.${extension}`;
    attempt("write", folder.name, () => Deno.writeFileSync(path, bytes));
    release(bytes);
    return path;
  });
}

interface UnknownRun {
  readonly start: number;
  length: number;
}

/**
 * Packs a sequence at four bases per byte, and returns its runs of N. The last two bits give the
 * number of bases in the last byte. BLAST scans the packed bases before it applies the runs of N,
 * so each N is stored as a pseudorandom base: a constant one would create false seeds.
 */
function writeBases(out: ByteWriter, sequence: Uint8Array): UnknownRun[] {
  const { length } = sequence;
  const { bytes } = out.reserve((length >> 2) + 1);
  const unknown: UnknownRun[] = [];
  let at = out.length;
  let runEnd = -1;
  let random = length;
  let packed = 0;
  for (let i = 0; i < length; i++) {
    while ((i & 3) === 0 && i + 4 < length) {
      const a = BASE_CODE[sequence[i]];
      const b = BASE_CODE[sequence[i + 1]];
      const c = BASE_CODE[sequence[i + 2]];
      const d = BASE_CODE[sequence[i + 3]];
      if ((a | b | c | d) & NO_BASE) break;
      bytes[at++] = packed = packed << 8 | a << 6 | b << 4 | c << 2 | d;
      i += 4;
    }
    let code = BASE_CODE[sequence[i]];
    if (code === NO_BASE) {
      const extendsRun = i === runEnd && unknown[unknown.length - 1].length < MAX_RUN;
      if (extendsRun) unknown[unknown.length - 1].length++;
      else unknown.push({ start: i, length: 1 });
      runEnd = i + 1;
      random = Math.imul(random ^ random >>> 15 ^ packed ^ i, 0x9e3779b1);
      code = random >>> 30;
    }
    packed = packed << 2 | code;
    if ((i & 3) === 3) bytes[at++] = packed;
  }
  bytes[at] = packed << 8 - 2 * (length & 3) | length & 3;
  out.length = at + 1;
  return unknown;
}

/** Writes the table of N runs that follows a sequence's packed bases. */
function writeRuns(out: ByteWriter, runs: readonly UnknownRun[]): void {
  if (runs.length === 0) return;
  const words = [LONG_RUNS | 2 * runs.length];
  for (const { start, length } of runs) words.push(LETTER_N << 28 | length - 1 << 16, start);
  writeWords(out, words);
}

/** Writes big-endian 32-bit integers. */
function writeWords(out: ByteWriter, words: readonly number[]): void {
  const { view } = out.reserve(4 * words.length);
  for (const word of words) view.setInt32((out.length += 4) - 4, word);
}

/** Binary ASN.1 tags. The fields of a SEQUENCE and the options of a CHOICE count from `FIELD`. */
const [INTEGER, STRING, SEQUENCE, FIELD] = [0x02, 0x1a, 0x30, 0xa0];
const OPEN_ENDED = 0x80;
const GENERAL_ID = 10;

/**
 * Writes a sequence's header: an ASN.1 Blast-def-line-set with `number` as its title, and the ID
 * `gnl|BL_ORD_ID|number`. For such an ID, BLAST reports the title as the sequence's name.
 */
function writeName(out: ByteWriter, number: number): void {
  const open = (...tags: number[]): void => tags.forEach((tag) => out.int16(tag | OPEN_ENDED << 8));
  const close = (count: number): void => {
    while (count-- > 0) out.int16(0);
  };
  const string = (text: string): void => {
    out.int16(STRING | text.length << 8);
    out.text(text);
  };
  out.reserve(128);
  open(SEQUENCE, SEQUENCE, FIELD);
  string(`${number}`);
  close(1);
  open(FIELD + 1, SEQUENCE, FIELD + GENERAL_ID, SEQUENCE, FIELD);
  string("BL_ORD_ID");
  close(1);
  open(FIELD + 1, FIELD);
  out.int16(INTEGER | 4 << 8);
  writeWords(out, [number]);
  close(8);
}
