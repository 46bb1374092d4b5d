import { ByteWindow } from "../../src/io/byte_window.ts";
import { InputError, quote } from "../../src/model/errors.ts";
import type { QueryHits } from "../../src/model/hsp.ts";
import type { HitsReader } from "../../src/model/reader.ts";
import { brokenInput } from "../common/refusals.ts";
import { queriesOfReport } from "./report.ts";
import { ReportSplitter } from "./report_splitter.ts";

export const jsonReader: HitsReader = {
  kind: "hits",
  name: "json",
  description: "BLAST JSON (-outfmt 15, or the per-query files of 13)",
  detect: (head) => /^\s*\{\s*"BlastOutput2"/.test(head),

  async *read(input) {
    let lastComplete: string | undefined;
    const splitter = new ReportSplitter();
    const window = new ByteWindow(input, () => {
      return lastComplete ? `the report after query ${quote(lastComplete)}` : "the first report";
    });
    while (await window.refill()) {
      const queries: QueryHits[] = [];
      try {
        for (let report; (report = splitter.next(window)) !== undefined;) {
          queries.push(...queriesOfReport(JSON.parse(report)));
          lastComplete = queries.at(-1)?.name ?? lastComplete;
        }
      } catch (error) {
        if (error instanceof InputError || !(error instanceof Error)) throw error;
        throw brokenInput(`the JSON is damaged: ${error.message}`, lastComplete);
      }
      if (window.isLast && splitter.isInsideDocument) {
        throw brokenInput("the JSON is truncated", lastComplete);
      }
      if (queries.length > 0) yield queries;
    }
  },
};
