/** Lookup tables for bases, which are ASCII bytes throughout the program. */

import { GAP, IDENTICAL } from "../hsp.ts";

export const N = 0x4e;

/**
 * A lookup table from each letter of `from`, in either case, to the corresponding letter of `to`.
 */
function letterTable(from: string, to: string): Uint8Array {
  const table = new Uint8Array(256);
  for (let i = 0; i < from.length; i++) {
    table[from.charCodeAt(i)] = table[from.toLowerCase().charCodeAt(i)] = to.charCodeAt(i);
  }
  return table;
}

/** A letter's upper-case IUPAC code, with U as T and the mask X as N; 0 for any other byte. */
export const NORMAL_BASE: Uint8Array = letterTable("ACGTURYKMSWBDHVNX", "ACGTTRYKMSWBDHVNN");

/**
 * Whether a letter is X in either case. X marks a masked base, which BLAST deletes and we read as
 * N.
 */
export function isMask(letter: number): boolean {
  return (letter | 0x20) === 0x78;
}

/** A letter's complement, in upper case. `-` and `=` map to themselves, and any other byte to 0. */
export const COMPLEMENT: Uint8Array = letterTable("ACGTURYKMSWBDHVNX", "TGCAAYRMKSWVHDBNN");
COMPLEMENT[GAP] = GAP;
COMPLEMENT[IDENTICAL] = IDENTICAL;

/** 1 for the upper-case letters A, C, G and T: the only ones that can match. */
export const IS_ACGT: Uint8Array = new Uint8Array(256);
for (const letter of "ACGT") IS_ACGT[letter.charCodeAt(0)] = 1;

/**
 * Whether both bases are A, C, G or T. A column with an ambiguity code is scored as neither a match
 * nor a mismatch.
 */
export function areKnown(base: number, other: number): boolean {
  return (IS_ACGT[base] & IS_ACGT[other]) === 1;
}

/**
 * The base that a transition (A-G or C-T) turns each upper-case base into; 0 for any other byte.
 */
export const TRANSITION: Uint8Array = new Uint8Array(256);
for (const [from, to] of ["AG", "GA", "CT", "TC"]) {
  TRANSITION[from.charCodeAt(0)] = to.charCodeAt(0);
}

/** Reverse-complements `bases` in place and returns it. */
export function reverseComplement(bases: Uint8Array): Uint8Array {
  for (let left = 0, right = bases.length - 1; left <= right; left++, right--) {
    const base = bases[left];
    bases[left] = COMPLEMENT[bases[right]];
    bases[right] = COMPLEMENT[base];
  }
  return bases;
}

export const NO_BASE = 4;
/** 0 to 3 for upper-case A, C, G and T, so that the complement is `code ^ 3`; else `NO_BASE`. */
export const BASE_CODE: Uint8Array = new Uint8Array(256).fill(NO_BASE);
[..."ACGT"].forEach((letter, code) => BASE_CODE[letter.charCodeAt(0)] = code);
