import { InputError } from "../../src/model/errors.ts";
import { FREE_TEXT } from "./columns.ts";

export const ABSENT = -1;

/**
 * For each value that is read from a row, the columns that can supply it, in order of preference.
 */
const SOURCES = {
  queryName: ["qseqid", "qaccver", "qacc"],
  subjectName: ["sseqid", "saccver", "sallseqid", "sacc", "sallacc", "stitle"],
  subjectTitle: ["stitle", "salltitles"],
  queryLength: ["qlen"],
  subjectLength: ["slen"],
  queryFrom: ["qstart"],
  queryTo: ["qend"],
  subjectFrom: ["sstart"],
  subjectTo: ["send"],
  strand: ["sstrand"],
  queryRow: ["qseq_gapped", "qseq"],
  subjectRow: ["sseq_gapped", "sseq"],
  btop: ["btop"],
  length: ["length"],
  mismatches: ["mismatch"],
  identical: ["nident"],
  percentIdentical: ["pident", "fident"],
  gapOpens: ["gapopen"],
  score: ["score"],
  bitScore: ["bitscore"],
  evalue: ["evalue"],
} as const;

type Value = keyof typeof SOURCES;

/** The column index of each value, or `ABSENT`. */
export type Layout = Readonly<Record<Value, number>> & {
  readonly columns: readonly string[];
  /** The free-text column that absorbs surplus cells, if a title contains the delimiter. */
  readonly freeText: number;
};

export function layoutOf(columns: readonly string[]): Layout {
  const places = Object.entries(SOURCES).map(([value, sources]) => {
    const source = sources.find((name) => columns.includes(name));
    return [value, source === undefined ? ABSENT : columns.indexOf(source)];
  });
  const freeText = columns.findLastIndex((name) => FREE_TEXT.test(name));
  return { ...Object.fromEntries(places), columns, freeText };
}

/**
 * Throws unless the columns give the names, the coordinates and some form of the alignment. The
 * query name may come from the comments of `-outfmt 7` instead.
 */
export function checkLayout(
  layout: Layout,
  hasQueryComments: boolean,
  hasUnknownColumns: boolean,
): void {
  const has = (value: Value): boolean => layout[value] !== ABSENT;
  const hasCounts = has("length") &&
    (has("mismatches") || has("identical") || has("percentIdentical"));
  const required: Value[] = ["subjectName", "queryFrom", "queryTo", "subjectFrom", "subjectTo"];
  if (!hasQueryComments) required.unshift("queryName");
  if (!has("btop") && !hasCounts) required.push("queryRow", "subjectRow");

  const missing = required.filter((value) => !has(value)).map((value) =>
    SOURCES[value].find((name) => !name.endsWith("_gapped"))
  );
  if (missing.length === 0) return;
  if (hasUnknownColumns) {
    throw new InputError(
      `none of the recognised columns gives ${missing.join(" ")}; if another column does, list ` +
        `all columns by their BLAST names, as in --columns "6 std qlen slen qseq sseq"`,
    );
  }
  throw new InputError(
    `the table lacks the column${missing.length > 1 ? "s" : ""} ${missing.join(" ")}; ` +
      'search with -outfmt "6 std qlen slen qseq sseq" and pass the same to --columns',
  );
}
