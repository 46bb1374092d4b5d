import { InputError, quote } from "../../src/model/errors.ts";
import type { AlignmentCounts, Hsp, Subject } from "../../src/model/hsp.ts";
import { descriptionIn, firstWord, headerName } from "../common/names.ts";
import { orientedHsp } from "../common/oriented_hsp.ts";
import { RESIDUE_LETTERS, type ResidueSearch, residueSearchOf } from "../common/programs.ts";
import { residueHsp } from "../common/residue_hsp.ts";
import { expandBtop } from "./btop.ts";
import type { Cells } from "./cells.ts";
import { ABSENT, type Layout } from "./layout.ts";
import { checkRow, residueSpans, searchOfRow } from "./search_kind.ts";

const MISSING = /^(N\/A|NA|)$/;
const MMSEQS_EVALUE = /^\d\.\d{3}E[-+]\d+$/;
const SPREADSHEET_ADVICE = "check --columns, or whether a spreadsheet has changed it";

/** What is known about the search that made a table. */
export interface SearchKind {
  /** Undefined for a nucleotide search. */
  search: ResidueSearch | undefined;
  /** Whether the user or a comment has named the program. */
  isNamed: boolean;
}

/** Turns the cells of a row into an HSP. */
export class RowReader {
  readonly layout: Layout;
  readonly #cells: Cells;
  readonly #kind: SearchKind;
  #subject: Subject | undefined;
  #subjectCell: Uint8Array = new Uint8Array(0);

  constructor(layout: Layout, cells: Cells, kind: SearchKind) {
    this.#kind = kind;
    this.layout = layout;
    this.#cells = cells;
  }

  /**
   * The length of a nucleotide alignment, if one cell gives it without parsing the row; else NaN.
   */
  quickLength(): number {
    if (this.#kind.search) return NaN;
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

  /**
   * The amino acid search that the row appears to come from, or nothing if it may be nucleotides.
   */
  guessSearch(): ResidueSearch | undefined {
    const { queryFrom, queryTo, subjectFrom, subjectTo } = this.layout;
    const querySpan = Math.abs(this.#integer(queryTo) - this.#integer(queryFrom)) + 1;
    const subjectSpan = Math.abs(this.#integer(subjectTo) - this.#integer(subjectFrom)) + 1;
    const alignment = this.#readAlignment(querySpan, subjectSpan);
    const { subjectRow } = this.layout;
    const hasResidues = !this.#isMissing(subjectRow) &&
      RESIDUE_LETTERS.test(this.#cells.text(subjectRow));
    return searchOfRow(alignment, querySpan, subjectSpan) ??
      (hasResidues ? residueSearchOf("blastp") : undefined);
  }

  /** Parses and validates the current row. */
  hsp(): Hsp {
    const { layout } = this;
    const { search, isNamed } = this.#kind;
    const queryFrom = this.#integer(layout.queryFrom);
    const queryTo = this.#integer(layout.queryTo);
    const subjectFrom = this.#integer(layout.subjectFrom);
    const subjectTo = this.#integer(layout.subjectTo);
    const querySpan = Math.abs(queryTo - queryFrom) + 1;
    const subjectSpan = Math.abs(subjectTo - subjectFrom) + 1;
    const alignment = this.#readAlignment(querySpan, subjectSpan);
    checkRow(alignment, querySpan, subjectSpan, search, !isNamed);
    const written = {
      subject: this.#readSubject(),
      queryFrom,
      queryTo,
      subjectFrom,
      subjectTo,
      isMarkedMinus: layout.strand !== ABSENT &&
        /^(minus|-)$/i.test(this.#cells.text(layout.strand)),
      alignment,
      score: this.#optionalInteger(layout.score),
      bitScore: this.#readBitScore(),
      evalue: this.evalue(),
    };
    return search ? residueHsp(written, false, search) : orientedHsp(written);
  }

  /** The row's subject. Consecutive rows on the same subject share one object. */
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

  /**
   * Whether the row has aligned sequences. DIAMOND's qseq and sseq do not count: they lack the
   * gaps, and may be untranslated.
   */
  #hasRows(): boolean {
    const { queryRow, subjectRow, length } = this.layout;
    const cells = this.#cells;
    if (this.#isMissing(queryRow) || this.#isMissing(subjectRow)) return false;
    const columns = cells.length(subjectRow);
    if (
      cells.length(queryRow) === columns && (length === ABSENT || cells.integer(length) === columns)
    ) {
      return true;
    }
    const [query, subject] = [cells.text(queryRow), cells.text(subjectRow)];
    const isOfDiamond = !(query + subject).includes("-") && RESIDUE_LETTERS.test(subject);
    return !isOfDiamond;
  }

  /** The alignment in the best form that the row has: aligned sequences, BTOP, or only counts. */
  #readAlignment(querySpan: number, subjectSpan: number): Hsp["alignment"] {
    const { queryRow, subjectRow, btop, length } = this.layout;
    const cells = this.#cells;
    if (this.#hasRows()) return { query: cells.copy(queryRow), subject: cells.copy(subjectRow) };
    if (!this.#isMissing(btop)) {
      const rows = expandBtop(cells.copy(btop));
      if (rows === undefined) throw this.#unexpected(btop, "a BTOP string");
      return rows;
    }
    if (length === ABSENT) {
      throw new InputError(
        "the row has no alignment; with DIAMOND, add the columns btop or qseq_gapped and " +
          "sseq_gapped",
      );
    }
    const { search } = this.#kind;
    if (search === undefined) return this.#readCounts(querySpan, subjectSpan);
    const spans = residueSpans(search, querySpan, subjectSpan);
    const counts = this.#readCounts(...spans);
    if (!counts.isRough) return counts;
    const columns = Math.ceil(Math.max(...spans));
    const share = this.#identity() ?? 1 - counts.mismatches / counts.length;
    return { length: columns, mismatches: Math.round(columns * (1 - share)), isRough: true };
  }

  /** The identity as a fraction. MMseqs2 writes a fraction, and other programs a percentage. */
  #identity(): number | undefined {
    const value = this.#optionalNumber(this.layout.percentIdentical);
    return value! > 1 ? value! / 100 : value;
  }

  /**
   * The length, mismatches and gap openings, allowing for programs that count them differently from
   * BLAST. The counts are marked as rough if they say nothing reliable about gaps.
   */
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
    if (Number.isNaN(mismatches)) {
      throw new InputError("the row has no mismatch count; add the mismatch column");
    }
    if (length !== written) return { length, mismatches: mismatches + gapOpens!, isRough: true };
    // Without -a, MMseqs2 does not count gaps, not even in the length.
    const isOfMmseqs = isFraction ||
      gapOpens === 0 && (querySpan !== subjectSpan && length >= Math.max(querySpan, subjectSpan) ||
          layout.evalue !== ABSENT && MMSEQS_EVALUE.test(this.#cells.text(layout.evalue)));
    return { length, mismatches, gapOpens, isRough: isOfMmseqs && !gapOpens };
  }

  #readBitScore(): number | undefined {
    const column = this.layout.bitScore;
    const value = this.#optionalNumber(column);
    // "1,234" would be misread as the decimal 1.234, so only a small value needs this check.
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
 * The alignment length including gaps. FASTA and SortMeRNA exclude gaps from the length, and report
 * the number of gap columns as `gapopen`. That is assumed if the length is too small for BLAST's
 * definition, and their definition fits the spans exactly.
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
