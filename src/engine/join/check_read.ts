import { GREATER_THAN } from "../../model/ascii.ts";
import { InputError, quote } from "../../model/errors.ts";
import { isMask, N, NORMAL_BASE } from "../../model/nucleotides.ts";
import type { Read } from "../../model/read.ts";

const LOWEST_QUALITY = 0x21;
const HIGHEST_QUALITY = 0x7e;
/** Old Illumina software wrote this for N. */
const POINT = 0x2e;
const EACH_BYTE = 0x01010101;
const HIGH_BITS = 0x80808080;

/** 1 for each two bytes that are both upper-case A, C, G, T or N. */
const IS_PLAIN_PAIR = new Uint8Array(1 << 16);
for (const first of "ACGTN") {
  for (const second of "ACGTN") IS_PLAIN_PAIR[first.charCodeAt(0) << 8 | second.charCodeAt(0)] = 1;
}

/** Reads share a few large buffers, so one view serves many. */
let view: DataView = new DataView(new ArrayBuffer(0));

/**
 * Puts the bases in upper case with U as T, and throws for what SAM cannot hold. Returns whether
 * the read had a letter that stands for N here, and that BLAST would delete.
 */
export function checkRead({ name, bases, qualities }: Read): boolean {
  let hasStrayLetters = false;
  for (let i = plainBases(bases); i < bases.length; i++) {
    const base = NORMAL_BASE[bases[i]];
    if (base === 0 && bases[i] !== POINT) throw notNucleotides(name, bases[i]);
    hasStrayLetters ||= base === 0 || isMask(bases[i]);
    bases[i] = base || N;
  }
  if (qualities && !(qualities.length === bases.length && arePrintable(qualities))) {
    throw new InputError(`read ${quote(name)} needs one quality from ! to ~ for each base`);
  }
  return hasStrayLetters;
}

function notNucleotides(name: string, byte: number): InputError {
  const problem = byte === GREATER_THAN
    ? "within a line, as where files without a final newline were joined; join them with awk 1"
    : "which is not a nucleotide; reads must be DNA or RNA. Protein FASTA is for the results of blastp (see --program) and tblastn";
  const letter = quote(String.fromCharCode(byte));
  return new InputError(`read ${quote(name)} holds ${letter}, ${problem}`);
}

function viewOf({ buffer }: Uint8Array): DataView {
  return view.buffer === buffer ? view : view = new DataView(buffer);
}

/** How many bases at the start need no change. It takes four at a time, as does `arePrintable`. */
function plainBases(bases: Uint8Array): number {
  const { byteOffset, length } = bases;
  const words = viewOf(bases);
  let i = 0;
  for (; i + 4 <= length; i += 4) {
    const word = words.getInt32(byteOffset + i, true);
    if ((IS_PLAIN_PAIR[word & 0xffff] & IS_PLAIN_PAIR[word >>> 16]) === 0) break;
  }
  return i;
}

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
