import { decodeText } from "../../src/model/ascii.ts";
import { InputError, quote } from "../../src/model/errors.ts";
import {
  type AlignmentCounts,
  columnCount,
  hasRows,
  type Hsp,
  type Subject,
  ungappedLength,
} from "../../src/model/hsp.ts";
import { descriptionIn, firstWord, headerName } from "../common/names.ts";
import { orientedHsp } from "../common/oriented_hsp.ts";
import { ONLY_NUCLEOTIDES } from "../common/refusals.ts";
import { expandBtop } from "./btop.ts";
import type { Cells } from "./cells.ts";
import { ABSENT, type Layout } from "./layout.ts";

const MISSING = /^(N\/A|NA|)$/;
const MMSEQS_EVALUE = /^\d\.\d{3}E[-+]\d+$/;
const PROTEIN_ROW = `this row is of a protein or translated search; ${ONLY_NUCLEOTIDES}`;
const SPREADSHEET_ADVICE = "check --columns, or whether a spreadsheet has changed it";

/** Turns the cells of a row into an HSP. */
export class RowReader {
  readonly layout: Layout;
  readonly #cells: Cells;
  #subject: Subject | undefined;
  #subjectCell: Uint8Array = new Uint8Array(0);

  constructor(layout: Layout, cells: Cells) {
    this.layout = layout;
    this.#cells = cells;
  }

  /** The alignment's length where a cell tells it at a glance, and NaN otherwise. */
  quickLength(): number {
    const { length, queryRow } = this.layout;
    if (length !== ABSENT) return this.#cells.integer(length);
    return queryRow === ABSENT ? NaN : this.#cells.length(queryRow);
  }

  queryEnd(): number {
    return this.#integer(this.layout.queryTo);
  }

  queryLength(): number | undefined {
    return this.#optionalInteger(this.layout.queryLength);
  }

  evalue(): number | undefined {
    return this.#optionalNumber(this.layout.evalue);
  }

  hsp(): Hsp {
    const { layout } = this;
    const queryFrom = this.#integer(layout.queryFrom);
    const queryTo = this.#integer(layout.queryTo);
    const subjectFrom = this.#integer(layout.subjectFrom);
    const subjectTo = this.#integer(layout.subjectTo);
    const querySpan = Math.abs(queryTo - queryFrom) + 1;
    const subjectSpan = Math.abs(subjectTo - subjectFrom) + 1;
    return orientedHsp({
      subject: this.#readSubject(),
      queryFrom,
      queryTo,
      subjectFrom,
      subjectTo,
      isMarkedMinus: layout.strand !== ABSENT &&
        /^(minus|-)$/i.test(this.#cells.text(layout.strand)),
      alignment: this.#readAlignment(querySpan, subjectSpan),
      score: this.#optionalInteger(layout.score),
      bitScore: this.#readBitScore(),
      evalue: this.evalue(),
    });
  }

  #readSubject(): Subject {
    const { subjectName, subjectTitle, subjectLength, columns } = this.layout;
    const cells = this.#cells;
    const length = this.#optionalInteger(subjectLength);
    const last = this.#subject;
    const isLast = last && last.length === length && subjectTitle === ABSENT &&
      cells.equals(subjectName, this.#subjectCell);
    if (isLast) return last;
    this.#subjectCell = cells.copy(subjectName);
    const text = firstWord(cells.text(subjectName));
    const id = columns[subjectName].startsWith("sall") ? text.split(";")[0] : text;
    const title = this.#isMissing(subjectTitle) ? "" : cells.text(subjectTitle);
    const { name, otherName } = headerName(id, firstWord(title));
    return this.#subject = { name, otherName, length, description: descriptionIn(title, name) };
  }

  #readAlignment(querySpan: number, subjectSpan: number): Hsp["alignment"] {
    const { queryRow, subjectRow, btop, length } = this.layout;
    const cells = this.#cells;
    let alignment: Hsp["alignment"] | undefined;
    if (!this.#isMissing(queryRow) && !this.#isMissing(subjectRow)) {
      alignment = { query: cells.copy(queryRow), subject: cells.copy(subjectRow) };
    } else if (!this.#isMissing(btop)) {
      alignment = expandBtop(cells.copy(btop));
      if (alignment === undefined) throw this.#unexpected(btop, "a BTOP string");
    } else if (length === ABSENT) throw new InputError("the row holds no alignment");
    else alignment = this.#readCounts(querySpan, subjectSpan);
    checkSpans(alignment, querySpan, subjectSpan);
    return alignment;
  }

  #readCounts(querySpan: number, subjectSpan: number): AlignmentCounts {
    const { layout } = this;
    const gapOpens = this.#optionalInteger(layout.gapOpens);
    const written = this.#integer(layout.length);
    const length = lengthWithGaps(written, gapOpens ?? 0, querySpan, subjectSpan);
    const pairedColumns = querySpan + subjectSpan - length;
    const identity = layout.percentIdentical === ABSENT
      ? NaN
      : this.#cells.number(layout.percentIdentical);
    const isFraction = identity <= 1;
    const mismatches = this.#optionalInteger(layout.mismatches) ?? pairedColumns -
        (this.#optionalInteger(layout.identical) ??
          Math.round(length * identity / (isFraction ? 1 : 100)));
    if (Number.isNaN(mismatches)) throw new InputError("the row holds no count of mismatches");
    if (length !== written) return { length, mismatches: mismatches + gapOpens!, isRough: true };
    // Without its -a, MMseqs2 counts no gaps, not even in the length.
    const isOfMmseqs = isFraction || gapOpens === 0 && (querySpan !== subjectSpan ||
          layout.evalue !== ABSENT && MMSEQS_EVALUE.test(this.#cells.text(layout.evalue)));
    return { length, mismatches, gapOpens, isRough: isOfMmseqs && !gapOpens };
  }

  #readBitScore(): number | undefined {
    const column = this.layout.bitScore;
    const value = this.#optionalNumber(column);
    // Only a small value can be one of thousands that was misread.
    if (value !== undefined && value < 10 && /^\d,\d{3}$/.test(this.#cells.text(column))) {
      throw this.#unexpected(column, "a number without a thousands separator");
    }
    return value;
  }

  #isMissing(column: number): boolean {
    if (column === ABSENT) return true;
    return this.#cells.length(column) <= 3 && MISSING.test(this.#cells.text(column));
  }

  #integer(column: number): number {
    const value = this.#cells.integer(column);
    if (Number.isNaN(value)) throw this.#unexpected(column, "a whole number");
    return value;
  }

  #optionalInteger(column: number): number | undefined {
    if (column === ABSENT) return;
    const value = this.#cells.integer(column);
    return Number.isNaN(value) ? this.#missing(column, "a whole number") : value;
  }

  #optionalNumber(column: number): number | undefined {
    if (column === ABSENT) return;
    const value = this.#cells.number(column);
    return Number.isNaN(value) ? this.#missing(column, "a number") : value;
  }

  #missing(column: number, expected: string): undefined {
    if (!this.#isMissing(column)) throw this.#unexpected(column, expected);
  }

  #unexpected(column: number, expected: string): InputError {
    const found = quote(this.#cells.text(column));
    const name = this.layout.columns[column];
    return new InputError(`${name} is ${found}, not ${expected}; ${SPREADSHEET_ADVICE}`);
  }
}

/**
 * FASTA and SortMeRNA leave gaps out of the length, and count their columns as `gapopen`. That shows
 * where the length has no room for the gaps, and the other reading fits exactly.
 */
function lengthWithGaps(
  length: number,
  gaps: number,
  querySpan: number,
  subjectSpan: number,
): number {
  const spans = querySpan + subjectSpan;
  const hasRoom = length >= Math.max(querySpan, subjectSpan) && 2 * length - spans >= gaps;
  const pairs = (spans - gaps) / 2;
  const fits = Number.isInteger(pairs) && gaps >= Math.abs(querySpan - subjectSpan) &&
    (length === pairs || length === querySpan);
  return !hasRoom && fits ? pairs + gaps : length;
}

/** A table does not name its program, so the wrong ones are known by their rows. */
function checkSpans(alignment: Hsp["alignment"], querySpan: number, subjectSpan: number): void {
  const length = columnCount(alignment);
  const span = Math.max(querySpan, subjectSpan);
  if (length >= span) return;
  const isTranslated = span % 3 === 0 &&
    (hasRows(alignment)
      ? [alignment.query, alignment.subject].some((row) => ungappedLength(row) * 3 === span)
      : length * 3 === span);
  throw new InputError(
    isTranslated
      ? PROTEIN_ROW
      : `an alignment of ${length} columns cannot span ${span} bases. Either the ends are those ` +
        "of whole sequences (VSEARCH's --blast6out: use its --samout), the search was " +
        "translated, or the row is truncated",
  );
}

/** Throws for rows of amino acids. */
export function checkNucleotides({ alignment }: Hsp): void {
  if (hasRows(alignment) && /[EFILPQ*]/i.test(decodeText(alignment.query))) {
    throw new InputError(PROTEIN_ROW);
  }
}
