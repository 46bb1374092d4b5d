/**
 * The counterpart of join.ts for a `convert` run without a read file. It turns each query of the
 * results into a template (here, a single read) with its hits (checked HSPs with a CIGAR).
 * `mayRunTogether` marks a query from a table, whose rows are grouped only by name.
 */

import { atQuery, InputError } from "../../model/errors.ts";
import type { QueryHits } from "../../model/hsp.ts";
import { MAX_REFERENCE_LENGTH } from "../../model/limits.ts";
import type { HitMaker } from "../alignment/hit_maker.ts";
import { matchedRead, type MatchedTemplate } from "./matched.ts";
import { NameSet } from "./name_set.ts";
import { checkReadName } from "./read_names.ts";

export interface WithoutReadsOptions {
  /**
   * Whether a repeated name is the same sequence with more hits, as with `--query-as-reference`.
   */
  readonly namesRecur: boolean;
  warn(message: string): void;
}

/**
 * For a run without a read file: makes each query an unpaired read, of which only the aligned bases
 * are known.
 */
export async function* standInForReads(
  results: AsyncIterable<readonly QueryHits[]>,
  maker: HitMaker,
  { namesRecur, warn }: WithoutReadsOptions,
): AsyncGenerator<MatchedTemplate[]> {
  const seen = new NameSet();
  let previous: string | undefined;

  /**
   * Makes the query's template. Throws if a table returns to an earlier query, as sorted ones do.
   */
  function templateOf(query: QueryHits): MatchedTemplate {
    checkReadName(query.name, warn);
    const isTracked = namesRecur || query.mayRunTogether && query.name !== previous;
    const isContinued = isTracked === true && !seen.add(query.name);
    previous = query.name;
    if (isContinued && !namesRecur) {
      throw new InputError("its rows are not consecutive; use --unordered");
    }
    const template = {
      name: query.name,
      reads: [matchedRead(lengthOf(query))],
      tooShort: 0,
      lost: 0,
      hasStrayLetters: false,
      isContinued,
    };
    const problem = maker.attach(query, template, 0);
    if (problem !== undefined) throw new InputError(problem);
    return template;
  }

  /** The query's length or, if the results lack it, its last aligned position. */
  function lengthOf({ length, hsps }: QueryHits): number {
    const lastAligned = hsps.reduce((end, hsp) => Math.max(end, hsp.queryEnd), 0);
    if (length === undefined && lastAligned > 0) {
      warn(
        "the results lack the lengths of the reads, so each is taken to end at its last " +
          "aligned base",
      );
    }
    if (lastAligned > (length ?? Infinity) || (length ?? lastAligned) > MAX_REFERENCE_LENGTH) {
      throw new InputError(
        "its HSPs do not fit its length; the results are damaged, so run the search again",
      );
    }
    return length ?? lastAligned;
  }

  for await (const queries of results) {
    yield queries.map((query) => {
      try {
        return templateOf(query);
      } catch (error) {
        throw atQuery(error, query);
      }
    });
  }
}
