/**
 * Parses blastn's tabular output into seeds: ungapped matches that the aligner of `map` completes.
 * Our queries are always named by their index, and BLAST reports them in that order.
 */

import { Cells } from "../../../../plugins/table/cells.ts";
import type { ReferenceTable } from "../../../engine/reference/reference_table.ts";
import { ByteWindow } from "../../../io/byte_window.ts";
import type { Source } from "../../../io/source.ts";
import { TAB } from "../../../model/util/ascii.ts";
import { InputError } from "../../../model/errors.ts";
import type { ScoredSeed } from "../seeds.ts";
import { CHECK_BLAST } from "./run_blast.ts";

/** Coordinates only: a column such as `length` would make BLAST fetch the bases for every row. */
const COLUMNS = ["qseqid", "sseqid", "qstart", "qend", "sstart", "send", "score"];

/** Receives the seeds of one pack (a sequence of concatenated reads), given by its index. */
export type OnSeeds = (pack: number, seeds: ScoredSeed[]) => void;

/** The `-outfmt` value. A user's database has named subjects, whose lengths are validated too. */
export function seedFormat(hasNames: boolean): string {
  return `6 ${COLUMNS.join(" ")}${hasNames ? " slen" : ""}`;
}

/**
 * Parses a table in `seedFormat`, and calls `onQuery` for each query that has seeds. Subjects are
 * looked up by name in `named`; without it, their names are their indexes. Cells are numbered as in
 * `COLUMNS`, followed by `slen`. A malformed or out-of-order row is an error.
 */
export async function readSeeds(
  output: Source,
  named: ReferenceTable | undefined,
  onQuery: OnSeeds,
): Promise<void> {
  const window = new ByteWindow(output, () => "a row");
  const cells = new Cells();
  const cellCount = COLUMNS.length + (named ? 1 : 0);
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
        throw new InputError(
          `a row is truncated, out of order or has unexpected columns; ${CHECK_BLAST}`,
        );
      }
      if (number !== query) {
        if (seeds.length > 0) onQuery(query, seeds);
        query = number | 0;
        seeds = [];
      }
      seeds.push({
        reference: named?.find({ name: cells.text(1), length: cells.integer(7) }, 0) ??
          cells.integer(1) | 0,
        reverse: from > to,
        // `| 0` makes V8 store small integers; the parser returns floats, since it can return NaN.
        start: Math.min(from, to) | 0,
        queryStart: cells.integer(2) | 0,
        queryEnd: cells.integer(3) | 0,
        score: score | 0,
      });
    }
  }
  if (seeds.length > 0) onQuery(query, seeds);
}
