/**
 * Validates and normalizes the bases and qualities of a read, four bytes at a time for speed.
 *
 * Every input read passes through here, so later steps can assume upper-case bases and qualities
 * that are valid in SAM.
 */

import { GREATER_THAN } from "../../model/util/ascii.ts";
import { InputError, quote } from "../../model/errors.ts";
import { isMask, N, NORMAL_BASE } from "../../model/sequence/nucleotides.ts";
import type { Read } from "../../model/read.ts";

const LOWEST_QUALITY = 0x21;
const HIGHEST_QUALITY = 0x7e;
/** Old Illumina software wrote `.` for N. */
const DOT = 0x2e;
const EACH_BYTE = 0x01010101;
const HIGH_BITS = 0x80808080;

/** Indexed by two bytes: 1 if both are upper-case A, C, G, T or N. */
const IS_PLAIN_PAIR = new Uint8Array(1 << 16);
for (const first of "ACGTN") {
  for (const second of "ACGTN") IS_PLAIN_PAIR[first.charCodeAt(0) << 8 | second.charCodeAt(0)] = 1;
}

/** Reads share a few large buffers, so one view serves many. */
let view: DataView = new DataView(new ArrayBuffer(0));

/**
 * Converts a read's bases in place to upper case, with U as T. Throws for a letter that is not a
 * nucleotide, or an invalid quality. Returns whether the read contained `X` or `.`, which become N
 * here but which BLAST deletes. That shifts BLAST's coordinates, so callers use it to explain an
 * HSP that does not match the read.
 */
export function checkRead({ name, bases, qualities }: Read): boolean {
  let hasStrayLetters = false;
  for (let i = normalPrefixLength(bases); i < bases.length; i++) {
    const base = NORMAL_BASE[bases[i]];
    if (base === 0 && bases[i] !== DOT) throw notNucleotides(name, bases[i]);
    hasStrayLetters ||= base === 0 || isMask(bases[i]);
    bases[i] = base || N;
  }
  if (qualities && !(qualities.length === bases.length && arePrintable(qualities))) {
    throw new InputError(`read ${quote(name)} needs one quality from ! to ~ for each base`);
  }
  return hasStrayLetters;
}

/** The error for a byte that is not a nucleotide, with its likely cause. */
function notNucleotides(name: string, byte: number): InputError {
  const problem = byte === GREATER_THAN
    ? "within a line, which happens when files without a final newline are concatenated; join " +
      "them with awk 1 instead of cat"
    : "which is not a nucleotide; reads must be DNA or RNA. Protein FASTA is accepted only " +
      "with the results of blastp (see --program) or tblastn";
  const letter = quote(String.fromCharCode(byte));
  return new InputError(`read ${quote(name)} contains ${letter}, ${problem}`);
}

/**
 * A view for reading the array's buffer four bytes at a time, reused while the buffer is the same.
 */
function viewOf({ buffer }: Uint8Array): DataView {
  return view.buffer === buffer ? view : view = new DataView(buffer);
}

/**
 * The length of a prefix that is known to need no conversion. It is a multiple of 4. `checkRead`
 * skips it, and for most reads it is nearly the whole read.
 */
function normalPrefixLength(bases: Uint8Array): number {
  const { byteOffset, length } = bases;
  const words = viewOf(bases);
  let i = 0;
  for (; i + 4 <= length; i += 4) {
    const word = words.getInt32(byteOffset + i, true);
    if ((IS_PLAIN_PAIR[word & 0xffff] & IS_PLAIN_PAIR[word >>> 16]) === 0) break;
  }
  return i;
}

/**
 * Whether all qualities are from `!` to `~`. A byte outside that range sets its high bit in
 * `outside`.
 */
function arePrintable(qualities: Uint8Array): boolean {
  const { byteOffset, length } = qualities;
  const words = viewOf(qualities);
  let outside = 0;
  let i = 0;
  for (; i + 4 <= length; i += 4) {
    const word = words.getInt32(byteOffset + i, true);
    outside |= word | word - LOWEST_QUALITY * EACH_BYTE |
      word + (0x7f - HIGHEST_QUALITY) * EACH_BYTE;
  }
  for (; i < length; i++) outside |= qualities[i] - LOWEST_QUALITY | HIGHEST_QUALITY - qualities[i];
  return (outside & HIGH_BITS) === 0;
}
