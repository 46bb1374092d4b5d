import { InputError } from "../../src/model/errors.ts";

/** A search that aligns amino acids, and which of its two sequences it translates. */
export interface ResidueSearch {
  readonly translatesQuery: boolean;
  readonly translatesSubject: boolean;
}

/** Letters that occur in amino acid sequences but are not nucleotide codes. */
export const RESIDUE_LETTERS = /[EFILPQJOZ*]/i;

/** The kind of amino acid search that a program does, or nothing if it aligns nucleotides. */
export function residueSearchOf(program: string): ResidueSearch | undefined {
  if (/^magic-?blast/i.test(program)) {
    throw new InputError(
      "Magic-BLAST's tabular output is not supported; use its default output, which is SAM",
    );
  }
  if (!/^(blastp|blastx|tblast[nx]|psi|phi|rps|delta)/i.test(program)) return;
  return {
    translatesQuery: /^(t?blastx|rpstblastn)/i.test(program),
    translatesSubject: /^(psi-?)?tblast/i.test(program),
  };
}
