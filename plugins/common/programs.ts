import { InputError } from "../../src/model/errors.ts";

/** Which sides a search of amino acids translates. */
export interface ResidueSearch {
  readonly translatesQuery: boolean;
  readonly translatesSubject: boolean;
}

/** Letters that no row of bases holds. */
export const RESIDUE_LETTERS = /[EFILPQJOZ*]/i;

/** What a program does, or nothing if it aligns bases. */
export function residueSearchOf(program: string): ResidueSearch | undefined {
  if (/^magic-?blast/i.test(program)) {
    throw new InputError(
      "this is a table of Magic-BLAST, which is not read; it writes SAM itself, by default",
    );
  }
  if (!/^(blastp|blastx|tblast[nx]|psi|phi|rps|delta)/i.test(program)) return;
  return {
    translatesQuery: /^(t?blastx|rpstblastn)/i.test(program),
    translatesSubject: /^(psi-?)?tblast/i.test(program),
  };
}
