import { encodeText } from "../model/ascii.ts";
import { BASE_CODE, NO_BASE, reverseComplement } from "../model/nucleotides.ts";
import type { Template } from "../model/read.ts";

const WORD = 16;
/** So many words in a row are 20 bases, which a foreign read hardly ever shares. */
const WORDS_IN_A_ROW = 5;
/** At least so many slots for each word, so that five false ones in a row are as rare. */
const SLOTS_PER_WORD = 64;
const MAX_SLOT_BITS = 26;

/** The words of the drafts so far. They fish out the unmapped reads that a draft has come to reach. */
export class Baits {
  /** For the hash of each word, the number of the first call of `add` that had it, or 0. */
  readonly #ages: Uint8Array;
  readonly #shift: number;
  #age = 0;

  constructor(expectedBases: number) {
    const bits = Math.min(MAX_SLOT_BITS, Math.ceil(Math.log2(2 * SLOTS_PER_WORD * expectedBases)));
    this.#ages = new Uint8Array(2 ** bits);
    this.#shift = 32 - bits;
  }

  /** Returns how many of their words are new. */
  add(sequences: readonly string[]): number {
    this.#age++;
    let added = 0;
    for (const sequence of sequences) {
      for (const bases of [encodeText(sequence), reverseComplement(encodeText(sequence))]) {
        for (let i = 0, word = 0, known = 0; i < bases.length; i++) {
          word = word << 2 | BASE_CODE[bases[i]] & 3;
          known = BASE_CODE[bases[i]] === NO_BASE ? 0 : known + 1;
          const slot = Math.imul(word, 0x9e3779b1) >>> this.#shift;
          if (known < WORD || this.#ages[slot] > 0 || isSimple(word)) continue;
          this.#ages[slot] = this.#age;
          added++;
        }
      }
    }
    return added / 2;
  }

  get age(): number {
    return this.#age;
  }

  /** The first call of `add` after which a template would have been caught, or Infinity. */
  catchesAt({ reads }: Template): number {
    let earliest = Infinity;
    for (const { bases } of reads) {
      // Rows are tried from every fifth word only, so it takes 24 bases to be sure of a catch.
      for (let end = 0, word = 0, due = WORD; end < bases.length;) {
        word = word << 2 | BASE_CODE[bases[end++]] & 3;
        if (end < due) continue;
        due += WORDS_IN_A_ROW;
        if (this.#ageOf(word) > 0) earliest = Math.min(earliest, this.#ageOfRow(bases, end, word));
      }
    }
    return earliest;
  }

  /** Of the row that starts with the word that ends at `end`. */
  #ageOfRow(bases: Uint8Array, end: number, word: number): number {
    let age = this.#ageOf(word);
    for (let i = end; i < end + WORDS_IN_A_ROW - 1; i++) {
      word = word << 2 | BASE_CODE[bases[i]] & 3;
      age = Math.max(age, i < bases.length && this.#ageOf(word) || Infinity);
    }
    return age;
  }

  #ageOf(word: number): number {
    return this.#ages[Math.imul(word, 0x9e3779b1) >>> this.#shift];
  }
}

/** Poly-A and other repeats of up to four bases would fish out much of any host. */
function isSimple(word: number): boolean {
  return [3, 4].some((period) => (word ^ word >>> 2 * period) << 2 * period === 0);
}
