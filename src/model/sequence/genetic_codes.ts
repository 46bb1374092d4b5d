/**
 * NCBI's genetic codes (translation tables). Search results do not say which code was used, so
 * translations are checked against sets of codes: a bit mask with one bit for each entry of
 * `CODES`.
 *
 * A residue is an amino acid, as its ASCII code. A codon is passed as its number (see `codonsOf`).
 */

import { CODON } from "../hsp.ts";
import { IS_ACGT } from "./nucleotides.ts";

const BASES = "TCAG";
const STANDARD = "FFLLSSSSYY**CC*WLLLLPPPPHHQQRRRRIIIMTTTTNNKKSSRRVVVVAAAADDEEGGGG";

/** Each code's number, and its differences from the standard code: a codon, then its amino acid. */
const CODES: readonly (readonly [number, string])[] = [
  [1, ""],
  [2, "AGA* AGG* ATAM TGAW"],
  [3, "ATAM CTTT CTCT CTAT CTGT TGAW"],
  [4, "TGAW"],
  [5, "AGAS AGGS ATAM TGAW"],
  [6, "TAAQ TAGQ"],
  [9, "AAAN AGAS AGGS TGAW"],
  [10, "TGAC"],
  [11, ""],
  [12, "CTGS"],
  [13, "AGAG AGGG ATAM TGAW"],
  [14, "AAAN AGAS AGGS TAAY TGAW"],
  [15, "TAGQ"],
  [16, "TAGL"],
  [21, "AAAN AGAS AGGS ATAM TGAW"],
  [22, "TCA* TAGL"],
  [23, "TTA*"],
  [24, "AGAS AGGK TGAW"],
  [25, "TGAG"],
  [26, "CTGA"],
  [27, "TAAQ TAGQ TGAW"],
  [28, "TAAQ TAGQ TGAW"],
  [29, "TAAY TAGY"],
  [30, "TAAE TAGE"],
  [31, "TAAE TAGE TGAW"],
  [32, "TAGW"],
  [33, "AGAS AGGK TAAY TGAW"],
];

/** The start codons that each code has beside ATG. */
const OTHER_STARTS: Readonly<Record<number, string>> = {
  1: "TTG CTG",
  2: "ATT ATC ATA GTG",
  3: "ATA GTG",
  4: "TTA TTG CTG ATT ATC ATA GTG",
  5: "TTG ATT ATC ATA GTG",
  9: "GTG",
  11: "TTG CTG ATT ATC ATA GTG",
  12: "CTG",
  13: "TTG ATA GTG",
  21: "GTG",
  23: "ATT GTG",
  24: "TTG CTG GTG",
  25: "TTG GTG",
  26: "CTG",
  32: "TTG CTG ATT ATC ATA GTG",
  33: "TTG CTG GTG",
};

/** Codons that encode an amino acid within a gene, but are a stop at its end. */
const FINAL_STOPS: Readonly<Record<number, string>> = {
  27: "TGA",
  28: "TAA TAG TGA",
  31: "TAA TAG",
};

/** The set of all codes. Bit 0 is the standard code. */
export const ANY_CODE: number = 2 ** CODES.length - 1;
export const STANDARD_CODE = 1;
/** Codons are numbered 0 to 63 in TCAG order. This is the number of one with an ambiguous base. */
const AMBIGUOUS_CODON = 64;

const LETTERS = 32;
const STOP = "*".charCodeAt(0);
/** Residues that match any codon: masked or ambiguous ones, selenocysteine and pyrrolysine. */
const WILDCARDS = "XBZJUO";

/** A residue's column in `CODES_GIVING`: 1 to 26 for a letter in either case, and 0 for a stop. */
function letterOf(residue: number): number {
  return residue === STOP ? 0 : residue & 31;
}

const CODONS = Array.from(STANDARD, (_, i) => BASES[i >> 4] + BASES[i >> 2 & 3] + BASES[i & 3]);
const BASE_NUMBERS = new Uint8Array(256).map((_, base) => BASES.indexOf(String.fromCharCode(base)));
/** For each codon and residue, the set of codes under which the codon encodes that residue. */
const CODES_GIVING = new Int32Array((AMBIGUOUS_CODON + 1) * LETTERS);
CODES_GIVING.fill(ANY_CODE, AMBIGUOUS_CODON * LETTERS);
/** The index in `CODES_GIVING` of a codon number and a residue. */
const cellOf = (codon: number, residue: string): number =>
  codon * LETTERS + letterOf(residue.charCodeAt(0));
CODONS.forEach((_, codon) => {
  for (const residue of WILDCARDS + STANDARD[codon]) {
    CODES_GIVING[cellOf(codon, residue)] = ANY_CODE;
  }
});
CODES.forEach(([, changes], index) => {
  for (const change of changes.match(/\S+/g) ?? []) {
    const codon = CODONS.indexOf(change.slice(0, CODON));
    CODES_GIVING[cellOf(codon, STANDARD[codon])] &= ~(1 << index);
    CODES_GIVING[cellOf(codon, change[CODON])] |= 1 << index;
  }
});

/**
 * Splits upper-case bases into codons, each as its number: 0 to 63, or `AMBIGUOUS_CODON`. The
 * numbers are what `translate` takes, to compare bases with a protein.
 */
export function codonsOf(bases: Uint8Array): Uint8Array {
  return new Uint8Array(bases.length / CODON).map((_, index) => {
    const [a, b, c] = [bases[CODON * index], bases[CODON * index + 1], bases[CODON * index + 2]];
    const isPlain = IS_ACGT[a] & IS_ACGT[b] & IS_ACGT[c];
    return isPlain
      ? BASE_NUMBERS[a] << 4 | BASE_NUMBERS[b] << 2 | BASE_NUMBERS[c]
      : AMBIGUOUS_CODON;
  });
}

/**
 * The set of codes under which `codon` may translate to `residue`. Intersecting these sets along a
 * translated alignment shows which codes fit the bases.
 */
export function codesGiving(codon: number, residue: number): number {
  return CODES_GIVING[codon * LETTERS + letterOf(residue)];
}

/**
 * The set of codes under which two codons may encode the same amino acid. It is for alignments in
 * which both sequences were translated, as by tblastx.
 */
export function codesEquating(first: number, second: number): number {
  if (first === second || Math.max(first, second) === AMBIGUOUS_CODON) return ANY_CODE;
  let codes = 0;
  for (const residue of PLAIN_RESIDUES) {
    codes |= codesGiving(first, residue) & codesGiving(second, residue);
  }
  return codes;
}

const PLAIN_RESIDUES = [...new Set(STANDARD)].map((residue) => residue.charCodeAt(0));

/** A codon's residue under the standard code. An ambiguous codon gives X. */
export function translate(codon: number): number {
  return (STANDARD[codon] ?? "X").charCodeAt(0);
}

/**
 * A placeholder codon for a residue, so that protein input can be handled as nucleotides: one that
 * encodes it under every code, or else NNN. Clearing bit 0x20 makes the letter upper case.
 */
export function standInCodon(residue: number): string {
  if (!PLAIN_RESIDUES.includes(residue & ~0x20)) return "NNN";
  return CODONS.find((_, codon) => codesGiving(codon, residue) === ANY_CODE) ?? "NNN";
}

export interface GeneticCode {
  /** The residue of each codon of A, C, G and T. A stop is `*`. */
  readonly residues: ReadonlyMap<string, string>;
  readonly starts: readonly string[];
  /** Codons that are a stop only at the end of a gene. */
  readonly finalStops: readonly string[];
}

const GENETIC_CODES = new Map<number, GeneticCode>();

/**
 * The code of this `transl_table` number, if NCBI defines one. It is used to translate annotated
 * genes.
 */
export function geneticCodeOf(number: number): GeneticCode | undefined {
  if (GENETIC_CODES.has(number)) return GENETIC_CODES.get(number);
  const changes = CODES.find(([own]) => own === number)?.[1];
  if (changes === undefined) return;
  const wordsOf = (text = ""): string[] => text.match(/\S+/g) ?? [];
  const residues = new Map(CODONS.map((codon, index) => [codon, STANDARD[index]]));
  for (const change of wordsOf(changes)) residues.set(change.slice(0, CODON), change[CODON]);
  const starts = ["ATG", ...wordsOf(OTHER_STARTS[number])];
  const code = { residues, starts, finalStops: wordsOf(FINAL_STOPS[number]) };
  GENETIC_CODES.set(number, code);
  return code;
}
