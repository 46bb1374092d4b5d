/** Infers the delimiter, the header row and the extra columns of a table from its content. */

import { encodeText } from "../../src/model/util/ascii.ts";
import { quote } from "../../src/model/errors.ts";
import { CODON, IDENTICAL, ungappedLength } from "../../src/model/hsp.ts";
import { expandBtop } from "./btop.ts";
import { Cells } from "./cells.ts";
import { type ColumnList, specifiersOf, STANDARD_COLUMNS } from "./columns.ts";

const LIKELY_DELIMITERS = ["\t", ";", ","];
/** The four coordinates are in every usable table. */
const MIN_COLUMNS = 4;
const WHOLE_NUMBERS = /^(length|mismatch|gapopen|[qs](start|end))$/;
/** How much of a line is searched for possible delimiters. */
const SAMPLE_LENGTH = 2000;

/** The delimiter that makes `line` a header row, or a row of the given or the standard columns. */
export function fittingDelimiter(line: string, given: ColumnList | undefined): string | undefined {
  const columns = given?.columns ?? STANDARD_COLUMNS;
  for (const delimiter of given?.delimiter ?? delimitersOf(line)) {
    const cells = Cells.of(line, delimiter);

    if (headingsOf(cells) || isNumberedHeader(cells) || misfitOf(cells, columns) === undefined) {
      return delimiter;
    }
  }
}

/** The reason why the cells cannot be a row with these columns, or nothing if they can. */
export function misfitOf(cells: Cells, columns: readonly string[]): string | undefined {
  if (cells.count < columns.length) return `it has ${cells.count} cells, not ${columns.length}`;
  const index = columns.findIndex((name, i) =>
    WHOLE_NUMBERS.test(name) && Number.isNaN(cells.integer(i))
  );
  if (index >= 0) {
    return `its ${columns[index]} would be ${quote(cells.text(index))}, not a whole number`;
  }
}

/** The delimiter that splits a line into enough numbers to be a row, even with unknown columns. */
export function likelyDelimiter(line: string): string | undefined {
  return LIKELY_DELIMITERS.find((delimiter) => {
    return Cells.of(line, delimiter).texts().filter((text) => /^\d/.test(text)).length >=
      MIN_COLUMNS;
  });
}

/** The format specifiers of a header row, or nothing if the cells are not a header row. */
export function headingsOf(cells: Cells): string[] | undefined {
  const texts = cells.texts();
  const headings = specifiersOf(texts);
  const isHeader = headings.filter((name) => name !== "").length >= MIN_COLUMNS &&
    !texts.some((text) => /^\d+$/.test(text));
  return isHeader ? headings : undefined;
}

/** Whether the cells are the default column names of R or pandas: `V1 V2`, `X1 X2` or `0 1`. */
export function isNumberedHeader(cells: Cells): boolean {
  const names = cells.texts().filter(Boolean);
  const [, prefix, first] = /^([VX]?)([01])$/.exec(names[0] ?? "") ?? [];
  return names.length >= MIN_COLUMNS && names.every((name, i) => name === `${prefix}${+first + i}`);
}

/** Under `--unal 1`, DIAMOND writes `*` for the subject and -1 for each number. */
export function isRowWithoutHit(line: string): boolean {
  return /\t\*(\t|$)/.test(line) && /\t-1\t-1(\t|$)/.test(line);
}

/** The delimiters to try: the usual ones, then any punctuation in the line, then a space. */
function delimitersOf(line: string): Set<string> {
  const marks = line.slice(0, SAMPLE_LENGTH).match(/[!#-/:-@[-`{-~]/g) ?? [];
  return new Set([...LIKELY_DELIMITERS, ...marks, " "]);
}

/**
 * Identifies the columns after the standard twelve by their content: `qseq sseq` or `btop`, and ""
 * for any other. The BTOP of a perfect match is just a number, like many other columns, so such a
 * guess is not final, and is repeated on the next row.
 */
export function recognizeExtras(cells: Cells): { columns: string[]; isFinal: boolean } {
  const standard = (name: string): number => cells.integer(STANDARD_COLUMNS.indexOf(name));
  const length = standard("length");
  const querySpan = Math.abs(standard("qend") - standard("qstart")) + 1;
  const fitsQuery = (letters: number): boolean =>
    letters === querySpan || CODON * letters === querySpan;
  const texts = cells.texts().slice(STANDARD_COLUMNS.length);
  const extras = texts.map(() => "");
  const named = (isFinal: boolean): { columns: string[]; isFinal: boolean } => {
    return { columns: [...STANDARD_COLUMNS, ...extras], isFinal };
  };

  const rows = texts.flatMap((text, i) =>
    text.length === length && /^[a-z*-]+$/i.test(text) ? i : []
  );
  if (rows.length >= 2) {
    const spansQuery = (i: number): boolean => fitsQuery(texts[i].replaceAll("-", "").length);
    if (!spansQuery(rows[0]) && spansQuery(rows[1])) rows.reverse();
    extras[rows[0]] = "qseq";
    extras[rows[1]] = "sseq";
    return named(true);
  }

  const isPerfect = standard("mismatch") === 0 && standard("gapopen") === 0;
  const btop = texts.findIndex((text) => {
    const query = /^[\dA-Z*/\\-]+$/i.test(text) ? expandBtop(encodeText(text))?.query : undefined;
    return query?.length === length && query.every((mark) => mark === IDENTICAL) === isPerfect &&
      fitsQuery(ungappedLength(query));
  });
  if (btop >= 0) extras[btop] = "btop";
  return named(btop < 0 || !isPerfect);
}
