import { Cells } from "../../plugins/table/cells.ts";
import { ByteWindow } from "../io/byte_window.ts";
import type { Source } from "../io/source.ts";
import { TAB } from "../model/ascii.ts";
import { InputError } from "../model/errors.ts";
import type { Seed } from "../model/hit.ts";
import type { SearchContext } from "./search_context.ts";

/** Any column that takes the bases, such as `length`, would have BLAST fetch them for each row. */
const COLUMNS = ["qseqid", "sseqid", "qstart", "qend", "sstart", "send", "score"];

/** An ungapped HSP of a query. */
export interface ScoredSeed extends Seed {
  readonly score: number;
}

/** The `-outfmt` of a search for seeds. Another's database has its lengths checked. */
export function seedFormat({ database }: SearchContext): string {
  return `6 ${COLUMNS.join(" ")}${database.isNumbered ? "" : " slen"}`;
}

/** Reads that table, and hands on the seeds of each query that has some. */
export async function readSeeds(
  output: Source,
  { database, reference }: SearchContext,
  onQuery: (query: number, seeds: ScoredSeed[]) => void,
): Promise<void> {
  const window = new ByteWindow(output, () => "a row");
  const cells = new Cells();
  const cellCount = COLUMNS.length + (database.isNumbered ? 0 : 1);
  let query = -1;
  let seeds: ScoredSeed[] = [];
  while (await window.refill()) {
    for (let end; window.start < window.end && (end = window.lineEnd(window.start)) >= 0;) {
      cells.split(window.bytes, window.view, window.start, end, TAB);
      window.start = end + 1;
      const number = cells.integer(0);
      const from = cells.integer(4);
      const to = cells.integer(5);
      const score = cells.integer(6);
      if (cells.count !== cellCount || !(number >= query) || Number.isNaN(from + to + score)) {
        throw new InputError("a row breaks off, or is not one that was asked for");
      }
      if (number !== query) {
        if (seeds.length > 0) onQuery(query, seeds);
        query = number;
        seeds = [];
      }
      seeds.push({
        reference: database.isNumbered
          ? cells.integer(1)
          : reference.find({ name: cells.text(1), length: cells.integer(7) }, 0),
        reverse: from > to,
        start: Math.min(from, to),
        queryStart: cells.integer(2),
        queryEnd: cells.integer(3),
        score,
      });
    }
  }
  if (seeds.length > 0) onQuery(query, seeds);
}
