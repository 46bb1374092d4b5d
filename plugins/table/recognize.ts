/** Tells what the lines of a table are, where nobody has said. */

import { encodeText } from "../../src/model/ascii.ts";
import { quote } from "../../src/model/errors.ts";
import { CODON, IDENTICAL, ungappedLength } from "../../src/model/hsp.ts";
import { expandBtop } from "./btop.ts";
import { Cells } from "./cells.ts";
import { type ColumnList, specifiersOf, STANDARD_COLUMNS } from "./columns.ts";

const LIKELY_DELIMITERS = ["\t", ";", ","];
/** The four coordinates are in every usable table. */
const MIN_COLUMNS = 4;
const WHOLE_NUMBERS = /^(length|mismatch|gapopen|[qs](start|end))$/;
/** Enough of a line to see all of its kinds of marks. */
const SAMPLE_LENGTH = 2000;

/** Finds the delimiter that makes `line` a header row, or a row of the given or standard columns. */
export function fittingDelimiter(line: string, given: ColumnList | undefined): string | undefined {
  const columns = given?.columns ?? STANDARD_COLUMNS;
  for (const delimiter of given?.delimiter ?? delimitersOf(line)) {
    const cells = Cells.of(line, delimiter);

    if (headingsOf(cells) || isNumberedHeader(cells) || misfitOf(cells, columns) === undefined) {
      return delimiter;
    }
  }
}

/** Why the cells cannot be a row of these columns, if they cannot. */
export function misfitOf(cells: Cells, columns: readonly string[]): string | undefined {
  if (cells.count < columns.length) return `it has ${cells.count} cells, not ${columns.length}`;
  const index = columns.findIndex((name, i) =>
    WHOLE_NUMBERS.test(name) && Number.isNaN(cells.integer(i))
  );
  if (index >= 0) {
    return `its ${columns[index]} would be ${quote(cells.text(index))}, not a whole number`;
  }
}

/** The delimiter of a line that has enough cells to be a row, even if of unknown columns. */
export function likelyDelimiter(line: string): string | undefined {
  return LIKELY_DELIMITERS.find((delimiter) => {
    return Cells.of(line, delimiter).texts().filter((text) => /^\d/.test(text)).length >=
      MIN_COLUMNS;
  });
}

export function headingsOf(cells: Cells): string[] | undefined {
  const texts = cells.texts();
  const headings = specifiersOf(texts);
  const isHeader = headings.filter((name) => name !== "").length >= MIN_COLUMNS &&
    !texts.some((text) => /^\d+$/.test(text));
  return isHeader ? headings : undefined;
}

/** Whether the cells only count the columns, as R and pandas name them: `V1 V2`, `X1 X2` or `0 1`. */
export function isNumberedHeader(cells: Cells): boolean {
  const names = cells.texts().filter(Boolean);
  const [, prefix, first] = /^([VX]?)([01])$/.exec(names[0] ?? "") ?? [];
  return names.length >= MIN_COLUMNS && names.every((name, i) => name === `${prefix}${+first + i}`);
}

/** Under `--unal 1`, DIAMOND writes `*` for the subject and -1 for each number. */
export function isRowWithoutHit(line: string): boolean {
  return /\t\*(\t|$)/.test(line) && /\t-1\t-1(\t|$)/.test(line);
}

function delimitersOf(line: string): Set<string> {
  const marks = line.slice(0, SAMPLE_LENGTH).match(/[!#-/:-@[-`{-~]/g) ?? [];
  return new Set([...LIKELY_DELIMITERS, ...marks, " "]);
}

/**
 * Names the columns after the standard twelve: `qseq sseq` or `btop`, and "" for any other. The
 * BTOP of a perfect match is just its length, as other columns are, so that guess is not final.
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
