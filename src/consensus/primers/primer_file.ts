/** Reads primers from a BED file, from FASTA, or from a table or list of sequences. */

import { InputError, quote } from "../../model/errors.ts";
import { MAX_SITE_BASES } from "../../model/primer_sites.ts";
import type { Primer } from "./primer.ts";

/** A shorter sequence would match a genome at many places by chance. */
const MIN_PRIMER_BASES = 12;
const LETTERS = /^[ACGTURYKMSWBDHVNI]+$/;
/** As in `nCoV_1_LEFT_alt2`, `amp3-F`, `amp3_1R.2` or `amp3 reverse`. Group 1 names the amplicon. */
const FORWARD_NAME = /^(.*)(?:LEFT|FORWARD|FWD|(?<=[\d_. -])(?:F|FW|FOR|L))(?![A-Z])/i;
const REVERSE_NAME = /^(.*)(?:RIGHT|REVERSE|(?<=[\d_. -])(?:R|RV|REV))(?![A-Z])/i;

interface Line {
  readonly number: number;
  readonly text: string;
}

export function parsePrimers(texts: readonly string[]): Primer[] {
  const lines = texts.map((text, index) => ({ number: index + 1, text: text.trim() }))
    .filter(({ text }) => /[^\s,;|"]/.test(text) && !text.startsWith("#"));
  const primers = lines.some(({ text }) => text.startsWith(">"))
    ? fromFasta(lines)
    : lines.some(({ text }) => isBedRow(cellsOf(text)))
    ? fromRows(lines, fromBedRow)
    : fromRows(lines, fromTableRow);
  if (primers.length > 0) return primers;
  throw new InputError(
    "no primers were found; give a BED file, FASTA, or a table with a column of sequences",
  );
}

/** The amplicon and the side that a primer's name states, if it follows a usual convention. */
export function parsePrimerName(
  name: string,
): { amplicon: string; isReverse: boolean } | undefined {
  // The last mark counts, since the name of a scheme may itself hold one, as in `RSV_F_3_RIGHT`.
  const [last] = [FORWARD_NAME, REVERSE_NAME].flatMap((pattern, side) => {
    const match = pattern.exec(name);
    return match ? [{ amplicon: match[1].replace(/[_. -]$/, ""), isReverse: side === 1 }] : [];
  }).sort((a, b) => b.amplicon.length - a.amplicon.length);
  return last;
}

function fromFasta(lines: readonly Line[]): Primer[] {
  const records: { line: Line; sequence: string }[] = [];
  for (const line of lines) {
    if (line.text.startsWith(">")) records.push({ line, sequence: "" });
    else if (records.length > 0) records.at(-1)!.sequence += line.text;
  }
  return records.map(({ line, sequence }) => {
    const name = line.text.slice(1).trim().split(/\s/)[0];
    const bases = oligoOf(sequence);
    if (bases) return { name, bases };
    throw new InputError(
      `line ${line.number}: primer ${quote(name)} must have at least ${MIN_PRIMER_BASES} bases, ` +
        `written as IUPAC codes or I for inosine, but is ${quote(sequence)}`,
    );
  });
}

/** Lines before the first primer are a title or a header. Any later line must hold a primer. */
function fromRows(lines: readonly Line[], parse: (line: Line) => Primer[]): Primer[] {
  const primers: Primer[] = [];
  const headings = new Set<string>();
  for (const line of lines) {
    const found = parse(line);
    primers.push(...found);
    if (primers.length === 0) headings.add(line.text);
    else if (found.length === 0 && !headings.has(line.text)) {
      throw new InputError(
        `line ${line.number}: ${quote(line.text)} is not a primer like those before it; a ` +
          `sequence needs at least ${MIN_PRIMER_BASES} bases, and a BED row a name, start and end`,
      );
    }
  }
  return primers;
}

function cellsOf(text: string): string[] {
  const separator = ["\t", ";", ","].find((one) => text.includes(one)) ??
    (/\s\||\|\s|^[^\s]*\|\d+\|\d+\|/.test(text) ? "|" : /\s+/);
  return text.split(separator).map((cell) => cell.trim().replace(/^"(.*)"$/, "$1").trim());
}

/** A table may have numbers in its second and third columns too, but then not an interval and a name. */
function isBedRow([, start, end, name]: readonly string[]): boolean {
  return /^\d+$/.test(start) && /^\d+$/.test(end) && Number(end) > Number(start) &&
    Number(end) - Number(start) <= MAX_SITE_BASES && oligoOf(name ?? "") === undefined;
}

function fromBedRow({ number, text }: Line): Primer[] {
  const cells = cellsOf(text);
  if (!isBedRow(cells)) return [];
  const [sequence, start, end, name = "", ...rest] = cells;
  const strand = rest.find((cell) => cell === "+" || cell === "-");
  const isReverse = strand ? strand === "-" : parsePrimerName(name)?.isReverse;
  if (isReverse === undefined) {
    throw new InputError(
      `line ${number}: the strand of primer ${quote(name)} is unknown; ` +
        "end its name in _LEFT or _RIGHT, or give + or - in column 6",
    );
  }
  const place = { sequence, start: Number(start), end: Number(end), isReverse };
  return [{ name: name || `line ${number}`, bases: rest.map(oligoOf).find(Boolean), place }];
}

/** A row may hold one primer, or the forward and the reverse primer of an amplicon. */
function fromTableRow({ number, text }: Line): Primer[] {
  const whole = oligoOf(text.replace(/\t/g, ","));
  const cells = whole && !/\S{12}\s+\S{12}/.test(text) ? [text] : cellsOf(text);
  const oligos = cells.map(oligoOf).filter((bases) => bases !== undefined);
  const label = cells.find((cell) => /\w/.test(cell) && oligoOf(cell) === undefined);
  const name = label ?? `line ${number}`;
  const suffixes = oligos.length === 2 ? ["_LEFT", "_RIGHT"] : [];
  return oligos.map((bases, i) => ({ name: name + (suffixes[i] ?? ""), bases }));
}

/** The bases of a sequence as an order form has it: with 5' and 3' marks, spaces, or inosine. */
function oligoOf(text: string): string | undefined {
  const bases = text.toUpperCase().replace(/^5\s*['′’]?\s*[-–]?|[-–]?\s*3\s*['′’]?$/g, "")
    .replace(/\/IDEOXYI\/|[[(]I[\])]/g, "I").replace(/[\s*]/g, "");
  const isMostlyPlain = 2 * bases.replace(/[^ACGTU]/g, "").length > bases.length;
  if (bases.length < MIN_PRIMER_BASES || !LETTERS.test(bases) || !isMostlyPlain) return;
  return bases.replaceAll("U", "T").replaceAll("I", "N");
}
