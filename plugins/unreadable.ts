/** Explains why an input matches no reader, and what to do about it. */

import type { Reader } from "../src/model/reader.ts";

const CONVERT_ORDER =
  "the order is BLAST results, reference, reads (use --no-ref if there is no reference)";

type Advice = [kinds: readonly Reader["kind"][], start: RegExp, advice: string];

/** Inputs that users commonly give by mistake, each with advice. `order` is the expected order. */
const adviceFor = (order: string): Advice[] => [
  [
    ["hits"],
    /^\s*([\w-]+ ::= |\{\s*"Seq_annot")/,
    "this is ASN.1; convert an archive (-outfmt 11) to XML with blast_formatter -outfmt 5",
  ],
  [
    ["hits"],
    /<xi:include|"BlastJSON"/,
    "this is the index file of -outfmt 13 or 14; give the member files that it lists, " +
    "concatenated with cat",
  ],
  [
    ["hits"],
    /QBlastInfoBegin/,
    "this is a status page from NCBI's BLAST service: the search is not ready, or failed; " +
    "download the results again when it has finished",
  ],
  [
    ["hits"],
    /^@HD\t[^]*^@PG\t.*blastn/m,
    "this is BLAST's own SAM (-outfmt 17), which treats the reads as the reference; search " +
    "with -outfmt 5",
  ],
  [["hits"], /^\s*<(!doctype html|html)/i, "this is a web page; download the results as XML"],
  [["hits"], /^@(HD|SQ)\t/, `this is SAM or a sequence dictionary; ${order}`],
  [["hits", "reference"], /^BAM\p{Cc}/u, `this is BAM, which can only be the reads; ${order}`],
  [
    ["hits", "reads"],
    /^\s*(LOCUS\s|ID {3}|##gff-version)/,
    `this is GenBank, EMBL or GFF3, which can only be the reference; ${order}`,
  ],
  [["hits"], /^\s*[>@]/, `this looks like FASTA or FASTQ; ${order}`],
  [["reference"], /^\s*@/, `this looks like FASTQ; ${order}`],
  [
    ["reference", "reads"],
    /^\s*(<\?xml|# T?BLAST|T?BLAST[NPX])/,
    `these are BLAST results; ${order}`,
  ],
];

const FALLBACK: Record<Reader["kind"], string> = {
  hits: "not a known format of BLAST results. For a table, name its columns with --columns " +
    '"6 ..."; blast2bam formats lists the supported formats',
  reads: "not FASTQ, FASTA, SAM or BAM",
  reference: "not a FASTA, GenBank, EMBL, GFF3, .fai or .dict file",
};

/** The message for an input that starts with `head`, and that no reader of `kind` recognized. */
export function explainUnreadable(
  kind: Reader["kind"],
  head: string,
  order = CONVERT_ORDER,
): string {
  if (head.trim() === "") return "the file is empty";
  const known = adviceFor(order).find(([kinds, start]) => kinds.includes(kind) && start.test(head));
  return known?.[2] ?? FALLBACK[kind];
}
