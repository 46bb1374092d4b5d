import type { ByteWindow } from "../../src/io/byte_window.ts";
import { decodeText, DOUBLE_QUOTE, SPACE, TAB } from "../../src/model/util/ascii.ts";
import { InputError, quote } from "../../src/model/errors.ts";
import type { HitsReaderOptions } from "../../src/model/reader.ts";
import { residueSearchOf } from "../common/programs.ts";
import { brokenInput } from "../common/refusals.ts";
import type { Loops } from "../simd/loops.ts";
import { Cells } from "./cells.ts";
import { type ColumnList, parseColumnList, STANDARD_COLUMNS } from "./columns.ts";
import { Comments } from "./comments.ts";
import { ABSENT, checkLayout, layoutOf } from "./layout.ts";
import { QueryGrouper } from "./query_grouper.ts";
import {
  fittingDelimiter,
  headingsOf,
  isNumberedHeader,
  isRowWithoutHit,
  likelyDelimiter,
  misfitOf,
  recognizeExtras,
} from "./recognize.ts";
import { RowReader, type SearchKind } from "./row_reader.ts";

const HASH = 0x23;
/** How many title lines may precede a table. */
export const MAX_TITLE_LINES = 3;
/**
 * The first rows are parsed in full even if they are too short to keep, to detect a wrong table.
 */
const FULLY_CHECKED_ROWS = 20;

/**
 * Parses a table line by line: classifies each line as a comment, title, header row or data row,
 * works out the delimiter and the columns, and passes the data rows to `queries`.
 */
export class TableParser {
  /** The number of the current line. */
  lineNumber = 1;
  readonly queries: QueryGrouper;
  readonly #options: HitsReaderOptions;
  readonly #loops: Loops;
  readonly #given: ColumnList | undefined;
  readonly #comments = new Comments();
  readonly #cells = new Cells();
  readonly #kind: SearchKind = { search: undefined, isNamed: false };
  #delimiter: number | undefined;
  #headings: readonly string[] | undefined;
  #rows: RowReader | undefined;
  #areColumnsFinal = true;
  /** The number of cells in a row, including ignored columns. */
  #cellCount = 0;
  /** The number of cells in the header row, until the first data row has been read. */
  #headerCells: number | undefined;
  /** R and pandas put a name or a number before each row. */
  #hasRowNames = false;
  #titleLines = 0;
  #rowCount = 0;

  /** The windows that it scans must lie in the memory of `loops`. */
  constructor(options: HitsReaderOptions, loops: Loops) {
    this.#loops = loops;
    this.#options = options;
    this.#given = options.columns === undefined ? undefined : parseColumnList(options.columns);
    this.queries = new QueryGrouper(options.minLength);
  }

  /** Parses all complete lines in the window. */
  scan(window: ByteWindow): void {
    this.#cells.bind(window, this.#loops);
    try {
      for (; window.start < window.end; this.lineNumber++) {
        let end = this.#addPlainRow(window);
        if (end < 0) {
          if ((end = window.lineEnd(window.start)) < 0) break;
          this.#addLine(window, window.trimLineEnd(window.start, end));
        }
        window.start = end + 1;
      }
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const problem = `line ${this.lineNumber}: ${error.message}`;
      const isUnfinishedLine = window.lineEnd(window.start) === window.end && this.#rowCount > 1;
      if (!isUnfinishedLine) throw new InputError(problem);
      throw brokenInput(`the table seems truncated at ${problem}`, this.queries.lastComplete);
    }
  }

  finish(): void {
    if (this.#comments.isTruncated) {
      const problem = 'the table is truncated: its last line, "# BLAST processed", is missing';
      throw brokenInput(problem, this.queries.lastComplete);
    }
    if (this.#titleLines > 0 && this.#delimiter === undefined) throw this.#unknownColumns();
    this.queries.finish();
  }

  /**
   * The fast path, for a row exactly as BLAST writes it. Returns the end of the line, or -1 if it
   * needs `#addLine`.
   */
  #addPlainRow(window: ByteWindow): number {
    if (this.#rows === undefined || !this.#areColumnsFinal || this.#hasRowNames) return -1;
    const cells = this.#cells;
    const end = cells.splitPlainLine(window, this.#loops, this.#delimiter!);
    if (cells.count !== this.#cellCount || !this.#hasCoordinate()) return -1;
    this.#addRow();
    return end;
  }

  /**
   * The general path, for any line: comments, titles, header rows, and rows that were quoted or
   * padded.
   */
  #addLine(window: ByteWindow, end: number): void {
    const { bytes, view, start } = window;
    const hash = bytes[start] === DOUBLE_QUOTE ? start + 1 : start;
    if (bytes[hash] === HASH && (hash + 1 === end || bytes[hash + 1] <= SPACE)) {
      return this.#addComment(decodeText(bytes, start, end));
    }
    if (end - start < 8 && /^<\/pre>/i.test(decodeText(bytes, start, end))) return;
    if (this.#delimiter === undefined && !this.#findDelimiter(decodeText(bytes, start, end))) {
      return;
    }

    const cells = this.#cells;
    cells.split(bytes, view, start, end, this.#delimiter!);
    if (!this.#rows && this.#addHeaderRow()) return;
    // The header of R's write.table has no cell above the row names.
    this.#hasRowNames ||= cells.count === this.#headerCells! + 1 && cells.integer(0) >= 0;
    if (this.#hasRowNames) cells.dropFirst();
    this.#headerCells = undefined;
    if (!this.#hasCoordinate()) {
      if (cells.texts().every((text) => text === "")) return;
      if (isRowWithoutHit(decodeText(bytes, start, end)) || this.#addHeaderRow()) return;
      if (bytes[hash] === HASH && cells.count === 1) return;
    }
    if (!this.#rows || !this.#areColumnsFinal) this.#chooseColumns();
    this.#fitCells();
    this.#addRow();
  }

  /** If the cells are a header row, takes the columns from it and returns true. */
  #addHeaderRow(): boolean {
    const cells = this.#cells;
    if (!headingsOf(cells) && !isNumberedHeader(cells)) return false;
    if (cells.length(0) === 0) {
      this.#hasRowNames = true;
      cells.dropFirst();
    }
    this.#headerCells = cells.count;
    const headings = headingsOf(cells);
    if (headings) this.#setHeadings(headings);
    return true;
  }

  /** A quick test for a data row: its query start is a number. */
  #hasCoordinate(): boolean {
    const column = this.#rows?.layout.queryFrom ?? Infinity;
    return column < this.#cells.count && !Number.isNaN(this.#cells.integer(column));
  }

  #addComment(line: string): void {
    const comments = this.#comments;
    const { columns, program } = comments;
    if (comments.add(line)) this.queries.announce(comments.queryName!);
    if (comments.program !== program) this.#rowCount = 0;
    if (comments.columns !== columns) this.#setHeadings(comments.columns!);
  }

  #setHeadings(headings: readonly string[]): void {
    this.#headings = headings;
    this.#rows = undefined;
  }

  /** Infers the delimiter from a line. Returns false if the line is not part of the table. */
  #findDelimiter(line: string): boolean {
    if (/^[\s,;"]*$/.test(line) || isRowWithoutHit(line)) return false;
    const known = this.#given ??
      (this.#headings && { columns: this.#headings, delimiter: undefined });
    let delimiter = fittingDelimiter(line, known);
    if (delimiter === undefined && line[0] === "#") return false;
    delimiter ??= likelyDelimiter(line);
    if (delimiter !== undefined) {
      this.#delimiter = delimiter.charCodeAt(0);
      return true;
    }
    if (++this.#titleLines > MAX_TITLE_LINES) throw this.#unknownColumns();
    this.#options.warn(`line ${this.lineNumber} is skipped as a title: ${quote(line)}`);
    return false;
  }

  /**
   * Takes the columns from `--columns`, else from the headings, else from the current row's
   * content.
   */
  #chooseColumns(): void {
    const cells = this.#cells;
    let columns = this.#given?.columns ?? this.#headings;
    this.#areColumnsFinal = true;
    if (columns === undefined) {
      const misfit = misfitOf(cells, STANDARD_COLUMNS);
      if (misfit) throw this.#unknownColumns(misfit);
      ({ columns, isFinal: this.#areColumnsFinal } = recognizeExtras(cells));
    }
    const layout = layoutOf(columns.slice(0, columns.findLastIndex((name) => name !== "") + 1));
    checkLayout(layout, this.#comments.queryName !== undefined, columns.includes(""));
    this.#rows = new RowReader(layout, cells, this.#kind);
    this.#cellCount = columns.length;
  }

  /** Adjusts the number of cells to that of the columns, or throws if it cannot. */
  #fitCells(): void {
    const cells = this.#cells;
    const { columns, freeText } = this.#rows!.layout;
    const named = this.#given?.columns ?? this.#headings;
    const expected = named?.length ?? columns.length;
    cells.trimTo(expected);
    const surplus = cells.count - expected;
    if (surplus > 0 && freeText !== ABSENT) cells.merge(freeText, surplus);
    else if (cells.count < columns.length || surplus > 0 && named && !this.#mayHaveUnnamedCells) {
      throw new InputError(
        `the row has ${cells.count} cells, not ${expected}; check --columns, and whether the row ` +
          "is truncated or has unquoted decimal commas",
      );
    }
  }

  /** LAST's comment omits its last column. With tabs, a surplus cell cannot be a decimal comma. */
  get #mayHaveUnnamedCells(): boolean {
    return this.#given === undefined && this.#comments.columns !== undefined &&
      this.#delimiter === TAB;
  }

  #addRow(): void {
    const rows = this.#rows!;
    if (this.#rowCount++ < FULLY_CHECKED_ROWS) this.#checkInFull(rows);
    this.queries.addRow(rows, this.#cells);
  }

  /**
   * Parses an early row in full. The first row determines the kind of search, unless it was named.
   */
  #checkInFull(rows: RowReader): void {
    const kind = this.#kind;
    const program = this.#options.program ?? this.#comments.program;
    kind.isNamed = program !== undefined;
    if (program !== undefined) kind.search = residueSearchOf(program);
    else if (this.#rowCount === 1) kind.search = rows.guessSearch();
    if (kind.search === undefined && rows.guessSearch()) {
      throw new InputError(
        "this row is from a protein or translated search; name the search with --program",
      );
    }
    rows.hsp();
  }

  #unknownColumns(misfit = "no delimiter splits it into a valid row"): InputError {
    if (this.#given) return new InputError(`the line does not fit --columns: ${misfit}`);
    return new InputError(
      `the columns are not the standard ones, or a spreadsheet has changed the line: ${misfit}. ` +
        'Pass what followed -outfmt, as in --columns "6 qseqid sseqid qstart ..."',
    );
  }
}
