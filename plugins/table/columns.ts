/** The names of table columns, and the parsing of `--columns`. */

import { quote, UsageError } from "../../src/model/errors.ts";

/**
 * Each BLAST format specifier, followed by its names in `-outfmt 7`, blastall, MMseqs2 and DIAMOND.
 */
const SPECIFIERS: readonly (readonly string[])[] = `
qseqid, query id, query seq-id, query, query name, qheader; qgi, query gi; qacc, query acc.; qaccver, query acc.ver;
qlen, query length, query sequence length; sseqid, subject id, subject seq-id, subject, subject name, target, theader; sallseqid, subject ids;
sgi, subject gi; sallgi, subject gis; sacc, subject acc.; saccver, subject acc.ver;
sallacc, subject accs.; slen, subject length, tlen, subject sequence length; qstart, query start, start of alignment in query;
qend, query end, end of alignment in query;
sstart, subject start, tstart, start of alignment in subject;
send, subject end, tend, end of alignment in subject; qseq, query seq, qaln, aligned part of query sequence;
sseq, subject seq, taln, aligned part of subject sequence;
evalue, expect, expect value, expected value; bitscore, bits; score, raw, raw score; length, alignment length, alnlen; pident, % identity,
percentage of identical matches;
nident, identical, number of identical matches; mismatch, mismatches, number of mismatches; positive, positives; gapopen, gap opens, gap openings,
number of gap openings; gaps;
ppos; frames; qframe; sframe; 
btop, blast traceback operations, blast traceback operations (btop);
staxid; ssciname, subject sci name; scomname, subject com name;
sblastname, subject blast name; sskingdom; staxids; sscinames, subject sci names;
scomnames, subject com names; sblastnames, subject blast names; sskingdoms; stitle, subject title;
salltitles, subject titles; sstrand, subject strand; qcovs; qcovhsp; qcovus; fident; cigar; qcov; tcov;
qseq_gapped, query sequence with gaps; sseq_gapped, subject sequence with gaps; qseq_translated;
full_qseq; full_qseq_mate; full_sseq, tseq; qset; qsetid; tset; tsetid; taxid; taxname; taxlineage;
 corrected_bitscore;
approx_pident; skingdoms; sphylums; scovhsp; qtitle; qqual; full_qqual; qstrand
`.split(";").map((entry) => entry.split(",").map((name) => name.trim()));

const simplified = (name: string): string => name.toLowerCase().replace(/[^a-z]/g, "");

const SPECIFIER_OF_NAME: ReadonlyMap<string, string> = new Map(
  SPECIFIERS.flatMap((names) => names.map((name) => [simplified(name), names[0]] as const)),
);

export const STANDARD_COLUMNS: readonly string[] =
  "qaccver saccver pident length mismatch gapopen qstart qend sstart send evalue bitscore"
    .split(" ");

/** Columns that may contain the delimiter, since BLAST does not quote them. */
export const FREE_TEXT = /^(stitle|salltitles|s(sci|com|blast)names?)$/;

/** Translates a table's column headings to format specifiers, with "" for an unknown heading. */
export function specifiersOf(headings: readonly string[]): string[] {
  // To MMseqs2, qseq is the whole query, and qaln its aligned row.
  const isOfMmseqs = headings.some((heading) => /^(qaln|taln|tseq)$/.test(heading));
  return headings.map((heading) =>
    isOfMmseqs && heading === "qseq"
      ? "full_qseq"
      : SPECIFIER_OF_NAME.get(simplified(heading)) ?? ""
  );
}

export interface ColumnList {
  readonly columns: readonly string[];
  readonly delimiter: string | undefined;
}

/** Parses what was typed after `-outfmt`, or after MMseqs2's `--format-output`. */
export function parseColumnList(text: string): ColumnList {
  const delimiter = /\bdelim=(\S+)/.exec(text)?.[1];
  if (delimiter !== undefined && !/^[!-~]$/.test(delimiter)) {
    throw new UsageError(`--columns: delim= takes one character, not ${quote(delimiter)}`);
  }
  const words = text.replace(/\bdelim=\S+/, "").replace(/^\s*(6|7|10|20)\b/, "").split(/[\s,]+/);
  const names = words.filter(Boolean).flatMap((word) => word === "std" ? STANDARD_COLUMNS : word);
  const columns = specifiersOf(names);
  const unknown = names[columns.indexOf("")];
  if (unknown !== undefined) {
    throw new UsageError(`--columns: ${quote(unknown)} is not a column that blastn -help lists`);
  }
  return { columns: columns.length > 0 ? columns : STANDARD_COLUMNS, delimiter };
}
