/**
 * Reads primers from a BED file, from FASTA, or from a table or list of sequences.
 *
 * This is the file of `consensus --primers`, which is often exported from a spreadsheet. An oligo
 * is a primer's sequence: `parseOligo` returns its bases if the text is a valid one, and
 * `resemblesOligo` also accepts a mistyped one. A probe is a qPCR probe, which starts no amplicon.
 *
 * `parsePrimerName` reads the amplicon and direction from a name such as `amp3_LEFT`, and
 * `withAmpliconNames` gives each primer that amplicon if the file has both of its directions.
 */

import { decodeText, encodeText } from "../../model/util/ascii.ts";
import { InputError, quote } from "../../model/errors.ts";
import { reverseComplementOf } from "../sequence.ts";
import { OLIGO_RULE, parseOligo, resemblesOligo } from "./oligo.ts";
import { MAX_SITE_BASES } from "../../model/sam/primer_sites.ts";
import type { Primer } from "./primer.ts";
import { isProbeName, parsePrimerName, withAmpliconNames } from "./primer_names.ts";

const FORMS = "give a BED file, FASTA, or a table with a column of sequences";
const SEPARATORS = ["\\t", ";", ",", "|", "\\s"];
/** Matches the heading of the column of primer names, but not one such as "Plate name". */
const NAME_HEADING = /^(?!plate|pool|scheme|gene).*(name|\bid$|_id$)/i;

interface Line {
  readonly number: number;
  readonly text: string;
}

interface Row extends Line {
  readonly cells: readonly string[];
}

/**
 * Parses the lines of a primer file, whose format is detected from its contents. Probes are left
 * out. So are `#` comments and lines without a letter, digit or `>`. A file without primers is an
 * error.
 */
export function parsePrimers(texts: readonly string[]): Primer[] {
  const lines = texts.flatMap((text) => text.split("\r")).map((text, index) => ({
    number: index + 1,
    text,
  }))
    .filter(({ text }) => /[\p{L}\d>]/u.test(text) && !/^[\s"]*#/.test(text));
  const all = lines.some(isFastaHeader)
    ? fromFasta(lines)
    : fromRows(splitCells(lines).filter((row) => !isTotal(row)));
  const primers = all.filter(({ name }) => !isProbeName(name));
  if (primers.length > 0) return withAmpliconNames(primers);
  throw new InputError(
    `no primers were found; ${FORMS}`,
  );
}

function errorAt({ number }: Line, problem: string): InputError {
  return new InputError(`line ${number}: ${problem}`);
}

function isFastaHeader({ text }: Line): boolean {
  return text.trimStart().startsWith(">");
}

/** One primer for each FASTA record. A record that is not a valid primer is an error. */
function fromFasta(lines: readonly Line[]): Primer[] {
  const records: { header: Line; sequence: string }[] = [];
  for (const line of lines) {
    if (isFastaHeader(line)) records.push({ header: line, sequence: "" });
    else if (records.length > 0) records.at(-1)!.sequence += line.text.replace(/\s/g, "");
    else if (resemblesOligo(line.text)) {
      throw errorAt(line, "this sequence has no header; add a line such as >name above it");
    }
  }
  return records.map(({ header, sequence }) => {
    const title = header.text.trim().slice(1).trim();
    const [word] = title.split(/\s/);
    // In ">amp3 reverse", the side is part of the name.
    const name = !parsePrimerName(word) && /^\S+\s\S+$/.test(title) && parsePrimerName(title)
      ? title
      : word;
    const bases = parseOligo(sequence);
    if (bases) return { name, line: header.number, bases };
    throw errorAt(header, `primer ${quote(name)} is ${quote(sequence)}, but ${OLIGO_RULE}`);
  });
}

/** Splits the lines at the separator that makes the most of them primers. */
function splitCells(lines: readonly Line[]): Row[] {
  const tables = SEPARATORS.map((separator) => {
    const rows = lines.map((line) => ({ ...line, cells: cellsOf(line.text, separator) }));
    return {
      rows,
      count: rows.filter((row) => hasInterval(row) || row.cells.some(parseOligo)).length,
    };
  });
  const { rows } = tables.reduce((best, table) => table.count > best.count ? table : best);
  // A sheet may start with empty columns.
  const first = rows.reduce(
    (least, { cells }) => Math.min(least, Math.max(0, cells.findIndex(Boolean))),
    Infinity,
  );
  return rows.map((row) => ({ ...row, cells: row.cells.slice(first) }));
}

/** Splits a line into cells at one of `SEPARATORS`, except between double quotes, as in CSV. */
function cellsOf(text: string, separator: string): string[] {
  const isSpace = separator === "\\s";
  const cell = new RegExp(
    `(?:^|[${separator}]${
      isSpace ? "+" : ""
    })(?: *"((?:[^"]|"")*)" *(?=[${separator}]|$)|([^${separator}]*))`,
    "g",
  );
  // The leading space keeps an empty first cell from being an empty match, after which a separator
  // is skipped.
  return [...(isSpace ? text.trim() : ` ${text}`).matchAll(cell)].map(([, quoted, plain]) =>
    (quoted ?? plain).trim()
  );
}

/**
 * The primers of a BED file or a table, whichever most rows look like. Skips titles and headings
 * above the first primer, repeated headings, and notes of one cell. Any other row must hold a
 * primer, since a primer that is lost can hide a mutation.
 */
function fromRows(rows: readonly Row[]): Primer[] {
  const isBed = rows.filter(isBedRow).length >
    rows.filter((row) => !isBedRow(row) && row.cells.some(parseOligo)).length;
  const isPrimerRow = isBed ? hasInterval : ({ cells }: Row): boolean => cells.some(parseOligo);
  const primerRows = rows.filter(isPrimerRow);
  const headings = rows.filter(({ number }) => number < (primerRows[0]?.number ?? Infinity));
  const isList = primerRows.every(({ cells }) => cells.filter(Boolean).length === 1);
  for (const row of rows.filter((row) => !isPrimerRow(row))) {
    const isHeading = headings.some(({ text }) => text === row.text);
    const isNote = !isList && row.cells.filter(Boolean).length === 1;
    if (
      (isHeading || isNote) && !row.text.split(/[\s,;|"]+/).some(resemblesPrimer) &&
      !row.cells.some(resemblesOligo)
    ) continue;
    const rule = isBed
      ? "a BED row starts with a sequence name and two whole numbers"
      : primerRows.length > 0
      ? OLIGO_RULE
      : `${FORMS}, where ${OLIGO_RULE}`;
    throw errorAt(row, `${quote(row.text.trim())} has no primer; ${rule}`);
  }
  return isBed ? primerRows.map(fromBedRow) : fromTable(primerRows, headings.at(-1));
}

/**
 * Whether a word is a sequence or a name such as `amp_3_LEFT`, and so cannot be part of a heading.
 */
function resemblesPrimer(word: string): boolean {
  return resemblesOligo(word) || /_\d+_(LEFT|RIGHT)/i.test(word);
}

/** Whether a row is the line of totals under an order sheet. */
function isTotal({ cells }: Row): boolean {
  return /^totals?:?$/i.test(cells[0]) && !cells.some(resemblesOligo);
}

/** Whether the second and third cells are numbers, as in BED. */
function hasInterval({ cells: [, start, end] }: Row): boolean {
  return !Number.isNaN(positionOf(start) + positionOf(end));
}

/**
 * The whole number in a cell, or NaN. A spreadsheet may write 1004 as `1,004`, `1.004`, `1 004` or
 * `1004.0`.
 */
function positionOf(cell = ""): number {
  if (/^\d{1,3}([,.\s']\d{3})+$/.test(cell)) return Number(cell.replace(/\D/g, ""));
  return /^-?\d+(\.0+)?$/.test(cell) ? Number(cell) : NaN;
}

/**
 * Whether a row is BED: it has an interval, and any primer sequence follows the strand column. A
 * table may have numbers in the same columns, but has its sequences elsewhere. In BED, the strand
 * is column 6, and is `+`, `-` or `.`.
 */
function isBedRow(row: Row): boolean {
  const column = row.cells.findIndex(parseOligo);
  return hasInterval(row) && (column < 0 || column >= 6 && /^[+.-]$/.test(row.cells[5]));
}

/**
 * The primer of a BED row. Its strand comes from a `+` or `-` cell, or else from its name.
 * `sequence`, the first cell, is the name of the reference, and a later cell may have the bases.
 */
function fromBedRow(row: Row): Primer {
  const [sequence, from, to, label, ...rest] = row.cells;
  const [start, end, name] = [positionOf(from), positionOf(to), label || `line ${row.number}`];
  if (start < 0 || end <= start) {
    throw errorAt(
      row,
      `primer ${
        quote(name)
      } is at ${start} to ${end}; in a BED file, the start is at least 0 and below the end, on either strand`,
    );
  }
  if (end - start > MAX_SITE_BASES) {
    throw errorAt(
      row,
      `${quote(name)} spans ${
        end - start
      } bases, but a primer site has at most ${MAX_SITE_BASES}; give the BED file of the primers, not that of the amplicons or inserts`,
    );
  }
  const strand = [label, ...rest].findLast((cell) => cell === "+" || cell === "-");
  const isReverse = strand ? strand === "-" : parsePrimerName(name)?.isReverse;
  if (isReverse === undefined && !isProbeName(name)) {
    throw errorAt(
      row,
      `the strand of primer ${
        quote(name)
      } is unknown; end its name in _LEFT or _RIGHT, or give + or - in column 6`,
    );
  }
  const place = { sequence, start, end, isReverse: isReverse ?? false };
  return { name, line: row.number, bases: rest.map(parseOligo).find(Boolean), place };
}

/**
 * The primers of a table. A row may hold one primer, or both primers of an amplicon. The name comes
 * from the column with a name heading, or else from a cell that reads as a primer name, the first
 * other cell, or the line number. Two sequences in a row become `_LEFT` and `_RIGHT` of that name's
 * amplicon.
 */
function fromTable(rows: readonly Row[], heading: Row | undefined): Primer[] {
  const oligoColumns = new Set(
    rows.flatMap(({ cells }) => cells.flatMap((cell, column) => parseOligo(cell) ? column : [])),
  );
  const nameColumn =
    heading?.cells.findIndex((cell, column) =>
      NAME_HEADING.test(cell) && !oligoColumns.has(column)
    ) ?? -1;
  return rows.flatMap((row) => {
    const oligos = distinctOligos(row, oligoColumns);
    const labels = row.cells.filter((cell, column) => cell && !oligoColumns.has(column));
    const name = row.cells[nameColumn] ||
      (labels.find((label) => !/\s/.test(label) && parsePrimerName(label)?.amplicon) ?? labels[0] ??
        `line ${row.number}`);
    const amplicon = parsePrimerName(name)?.amplicon || name;
    const names = oligos.length === 2 ? [`${amplicon}_LEFT`, `${amplicon}_RIGHT`] : [];
    return oligos.map((bases, i) => ({ name: names[i] ?? name, line: row.number, bases }));
  });
}

/**
 * The different sequences of a row, which may repeat a primer with a 5' tail or
 * reverse-complemented. The first form is kept. A mistyped sequence is an error.
 */
function distinctOligos(row: Row, columns: ReadonlySet<number>): string[] {
  const oligos: string[] = [];
  for (const cell of row.cells.filter((_, column) => columns.has(column))) {
    const bases = parseOligo(cell);
    if (bases === undefined) {
      if (resemblesOligo(cell)) throw errorAt(row, `${quote(cell)} is not a primer; ${OLIGO_RULE}`);
      continue;
    }
    const reversed = decodeText(reverseComplementOf(encodeText(bases)));
    if (
      !oligos.some((other) => other.endsWith(bases) || bases.endsWith(other) || other === reversed)
    ) oligos.push(bases);
  }
  return oligos;
}
