import { ByteWindow } from "../../src/io/byte_window.ts";
import type { HitsReader } from "../../src/model/reader.ts";
import { Loops } from "../simd/loops.ts";
import { fittingDelimiter, isRowWithoutHit, likelyDelimiter } from "./recognize.ts";
import { MAX_TITLE_LINES, TableParser } from "./table_parser.ts";

export const tableReader: HitsReader = {
  kind: "hits",
  name: "table",
  description:
    "Tables (-outfmt 6, 7 and 10), also of DIAMOND, MMseqs2, old blastall and spreadsheets",

  detect(head) {
    const lines = head.split("\n").map((line) => line.trimEnd()).filter((line) => /\w/.test(line));
    // A search without hits writes an empty table.
    if (lines.length === 0) return head.trim() === "";
    if (/^([>@]|BAM\p{Cc}|LOCUS |ID {3}|##gff|\s*(<[?!]|\{))/u.test(lines[0])) return false;
    if (lines.some((line) => /^"?# ?(\w*BLAST\w*|DIAMOND|Query:|Fields:)/i.test(line))) return true;
    return lines.filter((line) => !line.startsWith("# ")).slice(0, MAX_TITLE_LINES + 1)
      .some((line) =>
        isRowWithoutHit(line) || (fittingDelimiter(line, undefined) ?? likelyDelimiter(line))
      );
  },

  async *read(input, options) {
    const loops = new Loops();
    const parser = new TableParser(options, loops);
    const window = new ByteWindow(input, () => `line ${parser.lineNumber}`, loops.growInput);
    while (await window.refill()) {
      parser.scan(window);
      if (window.isLast) parser.finish();
      const queries = parser.queries.take();
      if (queries.length > 0) yield queries;
    }
  },
};
