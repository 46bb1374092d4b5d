/**
 * Reads protein FASTA as nucleotides, so that the rest of the program needs no special case. Each
 * residue is replaced with a placeholder ("stand-in") codon, which is used to check alignments but
 * is never written to the output.
 */

import { encodeText, GREATER_THAN, LINE_FEED } from "../model/util/ascii.ts";
import { standInCodon } from "../model/sequence/genetic_codes.ts";
import { CODON } from "../model/hsp.ts";

const DOT = 0x2e;
/** The minimum fraction of ACGTUN in nucleotide FASTA. In proteins it is about a third. */
const MIN_NUCLEOTIDE_SHARE = 0.9;

/** The sequence letters in the start of a FASTA file, without headers. Empty if it is not FASTA. */
function lettersOf(head: string): string {
  return /^\s*>/.test(head) ? head.replace(/^\s*>.*|\s/gm, "") : "";
}

/** Whether a file that starts with `head` is FASTA that a search may have treated as protein. */
export function mayBeProtein(head: string): boolean {
  const letters = lettersOf(head);
  return letters.replace(/[^ACGTUN]/gi, "").length < MIN_NUCLEOTIDE_SHARE * letters.length;
}

/**
 * Whether a file that starts with `head` is protein by its letters alone: it has some that are not
 * IUPAC nucleotide codes. This decides when the search has no alignment to show its kind. Those
 * letters are E, F, I, L, P and Q.
 */
export function isSurelyProtein(head: string): boolean {
  return mayBeProtein(head) && /[EFILPQ]/i.test(lettersOf(head));
}

/**
 * Returns a function that converts successive chunks of protein FASTA to codons. Headers and white
 * space are kept. Dots are deleted, as BLAST deletes them; `onInnerDot` is called for one that lies
 * within a sequence, since that shifts the later positions.
 */
export function toStandInCodons(onInnerDot: () => void): (chunk: Uint8Array) => Uint8Array {
  const codons = Array.from({ length: 256 }, (_, byte) => {
    return /[a-z*]/i.test(String.fromCharCode(byte)) ? encodeText(standInCodon(byte)) : undefined;
  });
  let isInHeader = false;
  let isAfterDot = false;
  return (chunk) => {
    const changed = new Uint8Array(CODON * chunk.length);
    let length = 0;
    for (const byte of chunk) {
      isInHeader = byte === GREATER_THAN || isInHeader && byte !== LINE_FEED;
      const codon = isInHeader ? undefined : codons[byte];
      if (codon && isAfterDot) onInnerDot();
      if (codon || isInHeader) isAfterDot = false;
      if (codon) { for (let i = 0; i < CODON; i++) changed[length++] = codon[i]; }
      else if (byte === DOT && !isInHeader) isAfterDot = true;
      else changed[length++] = byte;
    }
    return changed.subarray(0, length);
  };
}
