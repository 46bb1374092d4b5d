import { InputError, quote } from "../../model/errors.ts";
import {
  type AlignedRows,
  GAP,
  hasRows,
  type Hsp,
  IDENTICAL,
  ungappedLength,
} from "../../model/hsp.ts";
import { IS_ACGT, NORMAL_BASE, reverseComplement } from "../../model/nucleotides.ts";
import { type ReferenceTable, WRONG_REFERENCE } from "../reference/reference_table.ts";

/** Rows are held against the reference at the start, where a wrong one shows, and then now and then. */
const FIRST_ROWS_CHECKED = 1000;
const ROWS_PER_CHECK = 256;

/** Finds the subjects of HSPs in the reference, and throws where that contradicts them. */
export class SubjectChecker {
  readonly #reference: ReferenceTable;
  #rowCount = 0;

  constructor(reference: ReferenceTable) {
    this.#reference = reference;
  }

  indexOf(hsp: Hsp): number {
    const isProtein = hsp.reading?.subject === "protein";
    const index = this.#reference.find(hsp.subject, hsp.subjectEnd, isProtein);
    this.#checkEnds(hsp, index);
    this.#checkRow(hsp, index);
    return index;
  }

  #checkEnds(hsp: Hsp, index: number): void {
    const { queryStart, queryEnd, subjectStart, subjectEnd } = hsp;
    const isSound = queryStart >= 1 && queryEnd >= queryStart && subjectStart >= 1 &&
      subjectEnd >= subjectStart && Number.isInteger(queryStart) && Number.isInteger(queryEnd) &&
      Number.isInteger(subjectStart) && Number.isInteger(subjectEnd);
    const length = this.#reference.lengths[index];
    if (isSound && subjectEnd <= length) return;
    const where = `an HSP of ${queryStart}-${queryEnd} lies at ${subjectStart}-${subjectEnd}`;
    throw new InputError(
      isSound
        ? `${where} on ${quote(hsp.subject.name)}, which has ${length} bases; ${WRONG_REFERENCE}`
        : `${where}, but positions must be whole numbers that count from 1`,
    );
  }

  /** A sequence with X has every row checked, since only some programs delete that letter. */
  #checkRow(hsp: Hsp, index: number): void {
    if (hsp.reading) return;
    const reference = this.#reference;
    const mayHaveShrunk = hsp.subject.length === undefined && reference.strayLetters.has(index);
    const isDue = ++this.#rowCount <= FIRST_ROWS_CHECKED || this.#rowCount % ROWS_PER_CHECK === 0;
    if (!isDue && !mayHaveShrunk) return;
    const bases = reference.bases(index, hsp.subjectStart, hsp.subjectEnd);
    if (bases === undefined ? !mayHaveShrunk : !contradicts(hsp, bases, mayHaveShrunk)) return;
    throw mayHaveShrunk ? reference.lostLetters(index) : new InputError(
      `the bases at ${hsp.subjectStart}-${hsp.subjectEnd} of ${quote(hsp.subject.name)} are not ` +
        `those of the reference; ${WRONG_REFERENCE}`,
    );
  }
}

/** Whether the subject's row shows A, C, G or T where the reference has another letter. */
function contradicts(hsp: Hsp, bases: Uint8Array, isStrict: boolean): boolean {
  if (!hasRows(hsp.alignment)) return false;
  if (hsp.reverse) reverseComplement(bases);
  const row = hsp.alignment.subject;
  for (let column = 0, at = 0; column < row.length; column++) {
    if (row[column] === GAP) continue;
    const shown = NORMAL_BASE[row[column]];
    const own = bases[at++];
    // BLAST puts random bases in the place of ambiguous ones, and some versions show them.
    const differs = shown !== own && IS_ACGT[shown] === 1 && (isStrict || IS_ACGT[own] === 1);
    if (differs) return damageOf(hsp, hsp.alignment) === undefined;
  }
  return false;
}

/** What is wrong with rows of bases in themselves, whatever the read. */
export function damageOf(hsp: Hsp, { query, subject }: AlignedRows): string | undefined {
  const isForeign = (letter: number): boolean => {
    return NORMAL_BASE[letter] === 0 && letter !== GAP && letter !== IDENTICAL;
  };
  if (query.some(isForeign) || subject.some(isForeign)) {
    return "holds letters that are not nucleotides; for a search of amino acids, pass --program";
  }
  const fitsEnds = query.length === subject.length &&
    ungappedLength(query) === hsp.queryEnd - hsp.queryStart + 1 &&
    ungappedLength(subject) === hsp.subjectEnd - hsp.subjectStart + 1;
  if (!fitsEnds) return "has aligned strings that do not fit its ends; it is truncated or damaged";
}
