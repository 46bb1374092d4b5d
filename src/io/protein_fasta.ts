/** Protein FASTA is read as codons that stand in for its residues. They are checked, never written. */

import { encodeText, GREATER_THAN, LINE_FEED } from "../model/ascii.ts";
import { standInCodon } from "../model/genetic_codes.ts";
import { CODON } from "../model/hsp.ts";

const DOT = 0x2e;
/** A real protein has about a third of these letters, and even a degenerate primer most. */
const MIN_NUCLEOTIDE_SHARE = 0.9;

function lettersOf(head: string): string {
  return /^\s*>/.test(head) ? head.replace(/^\s*>.*|\s/gm, "") : "";
}

/** Whether a file that starts with `head` is FASTA that a search may have taken for protein. */
export function mayBeProtein(head: string): boolean {
  const letters = lettersOf(head);
  return letters.replace(/[^ACGTUN]/gi, "").length < MIN_NUCLEOTIDE_SHARE * letters.length;
}

export function isSurelyProtein(head: string): boolean {
  return mayBeProtein(head) && /[EFILPQ]/i.test(lettersOf(head));
}

/** Changes one chunk after the other. Headers and white space stay. Dots go, as they do in BLAST. */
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
