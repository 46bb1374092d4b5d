import type { ReferenceReader } from "../../src/model/reader.ts";
import { type Dialect, readFlatFile } from "../common/flat_file.ts";
import { firstWord } from "../common/names.ts";

/** A line that is indented further than this continues the text of the previous keyword. */
const MAX_KEYWORD_INDENT = 4;
/** What plasmid editors and libraries write on the VERSION line of a record that has no ID. */
const NO_ID = /^(\W*|\d+bp|<?unknown|id)$/i;

const GENBANK: Dialect = {
  firstKeyword: "LOCUS",
  basesKeyword: "ORIGIN",
  featuresKeyword: "FEATURES",
  keptKeywords: ["DEFINITION", "ACCESSION", "VERSION"],
  nameSource: "VERSION lines, or without those their LOCUS names,",

  split(line) {
    const [, indent, word, text] = /^( *)\s*(\S*)\s*(.*)$/s.exec(line)!;
    const hasKeyword = indent.length <= MAX_KEYWORD_INDENT && line[0] !== "\t";
    return hasKeyword ? { keyword: word, text } : { keyword: "", text: line.trim() };
  },

  describe({ LOCUS = "", DEFINITION = "", ACCESSION = "", VERSION = "" }, bases) {
    const locus = parseLocus(LOCUS, bases);
    const id = NO_ID.test(firstWord(VERSION)) ? locus.name : firstWord(VERSION);
    return { name: id + regionSuffix(ACCESSION), length: locus.length, description: DEFINITION };
  },
};

export const genbankReader: ReferenceReader = {
  kind: "reference",
  name: "genbank",
  description: "GenBank: names, lengths, bases and features",
  // GenBank release files start with a banner.
  detect: (head) => /^(\s*|.*Genetic Sequence Data Bank[^]*\n)LOCUS\s/.test(head),
  read: (input, options) => readFlatFile(input, options, GENBANK),
};

/** The name and the stated length in a LOCUS line. `bases` is the record's actual length. */
function parseLocus(text: string, bases: number): { name: string; length?: number } {
  const [, before, digits] = /^(.*?)(\d+)\s+bp\b/i.exec(text) ?? [];
  if (digits === undefined) return { name: firstWord(text) };
  // A long name may run into the length, without a space between them.
  const isRunOn = /\S$/.test(before) && bases > 0 && digits.endsWith(`${bases}`);
  if (!isRunOn) return { name: firstWord(before), length: Number(digits) };
  return { name: firstWord(before + digits.slice(0, -`${bases}`.length)), length: bases };
}

/** NCBI's FASTA of a region is named `ID:501-1000`, or `ID:c1000-501` on the minus strand. */
function regionSuffix(accession: string): string {
  const [, complement, start, end] =
    /REGION:\s*(complement\()?<?(\d+)\.\.>?(\d+)/.exec(accession) ??
      [];
  if (start === undefined) return "";
  return complement ? `:c${end}-${start}` : `:${start}-${end}`;
}
