/**
 * Matches search results to their reads, by name and order, checked against the reads' bases.
 *
 * This is the step of `convert` between parsing and the choice of records. A template is a single
 * read or a pair. A query is one searched sequence with its HSPs, and a hit is an HSP that has been
 * checked and given a CIGAR. A query "fits" a read if its HSPs agree with the read's bases.
 * `mayRunTogether` marks a query from a table, in which the rows of adjacent reads with the same
 * name look like one query. An alias is a name as BLAST may have rewritten it.
 */

import { atQuery, InputError, quote } from "../../model/errors.ts";
import type { QueryHits } from "../../model/hsp.ts";
import { BATCH_SIZE } from "../../model/limits.ts";
import type { Template } from "../../model/read.ts";
import type { HitMaker } from "../alignment/hit_maker.ts";
import { BatchCursor } from "./batch_cursor.ts";
import { type MatchedTemplate, withoutHits } from "./matched.ts";
import { shareOutRows } from "./namesakes.ts";
import { isNamedExactly, isNamesake } from "./read_names.ts";

/**
 * A merge join of the results and the reads, which must be in the same order. Every template is
 * yielded, with or without hits, since tabular results have no row for a read without hits.
 */
export async function* joinInOrder(
  results: AsyncIterable<readonly QueryHits[]>,
  templateBatches: AsyncIterable<readonly Template[]>,
  maker: HitMaker,
): AsyncGenerator<MatchedTemplate[]> {
  const queries = new BatchCursor(results);
  const templates = new BatchCursor(templateBatches);
  let query = await queries.fill() ? queries.take() : undefined;
  let next = await templates.fill() ? templates.take() : undefined;
  let lastJoined: string | undefined;
  let batch: MatchedTemplate[] = [];
  // Reads plus hits in the batch, so that reads with many hits make smaller batches.
  let weight = 0;
  const isPaired = next?.reads.length === 2;

  while (next) {
    const template: Template = next;
    next = templates.isReady || await templates.fill() ? templates.take() : undefined;
    const assigner = new ResultAssigner(template, next, maker);
    while (query) {
      const rest: QueryHits | undefined = assigner.takeFrom(query);
      if (rest !== query) lastJoined = query.name;
      query = rest;
      if (rest) break;
      query = queries.isReady || await queries.fill() ? queries.take() : undefined;
    }
    batch.push(assigner.matched);
    for (const read of assigner.matched.reads) weight += 1 + read.hits.length;
    // A read with one hit weighs 2, so this is `BATCH_SIZE` such reads.
    if (weight >= 2 * BATCH_SIZE) {
      yield batch;
      batch = [];
      weight = 0;
    }
  }
  if (query) throw unmatchedQueryError(query, lastJoined, isPaired);
  yield batch;
}

/** The error for a query that matched no read, with the most likely cause. */
function unmatchedQueryError(
  query: QueryHits,
  lastJoined: string | undefined,
  isPaired: boolean,
): InputError {
  const problem = `query ${quote(query.name)} is not among the reads`;
  if (!isPaired && /\/[12]$/.test(query.name)) {
    return new InputError(`${problem}, and is named like a mate; is READS_2 missing, or -p?`);
  }
  return new InputError(
    lastJoined === undefined
      ? `${problem}; give the reads that the search used. BLAST rewrites some read names, ` +
        "which converting the reads with fastq2fasta avoids"
      : `${problem} that follow ${quote(lastJoined)}; if the results are not in the order of ` +
        "the reads, use --unordered",
  );
}

/**
 * Assigns queries to the reads of one template. This is simple if names are unique, but both mates,
 * and the reads of the next template too, may have the same name.
 */
class ResultAssigner {
  readonly matched: MatchedTemplate;
  readonly #template: Template;
  readonly #next: Template | undefined;
  readonly #maker: HitMaker;
  /** A bit mask of the mates that have been assigned results. */
  #assigned = 0;

  constructor(template: Template, next: Template | undefined, maker: HitMaker) {
    this.matched = withoutHits(template);
    this.#template = template;
    this.#next = next;
    this.#maker = maker;
  }

  /**
   * Takes the HSPs of `query` that belong to this template. Returns those left for later templates.
   */
  takeFrom(query: QueryHits): QueryHits | undefined {
    const named = matesNamedLike(query, this.#template);
    if (named.length === 0 || this.#belongsToNext(query)) return query;
    const waiting = named.filter((mate) => !(this.#assigned & 1 << mate));
    try {
      // Fast path: nearly always, the query belongs to the first mate that has no results yet.
      const isSimple = !query.mayRunTogether && waiting.length > 0;
      if (isSimple && this.#giveToFirstFit(query, waiting) === undefined) return;
      return this.#takeAmbiguous(query, named, waiting);
    } catch (error) {
      throw atQuery(error, query);
    }
  }

  /**
   * Assigns a query that several reads could own. `named` are this template's mates with the
   * query's name, and `waiting` are those of them without results. Returns the HSPs that are left
   * for the next template. Throws if the query fits no mate and the next template does not have its
   * name.
   */
  #takeAmbiguous(query: QueryHits, named: number[], waiting: number[]): QueryHits | undefined {
    const nextMates = this.#next ? matesNamedLike(query, this.#next) : [];
    // A read may get results twice, as from two databases, unless the next template has the name.
    const mates = waiting.length > 0 || nextMates.length > 0 ? waiting : named;
    if (mates.length === 0) return query;
    if (query.mayRunTogether) {
      const sharers = nextMates.length > 0 ? mates : named;
      if (sharers.length + nextMates.length > 1) return this.#share(query, sharers, nextMates);
    }
    const others = nextMates.length > 0 ? [] : named.filter((mate) => !mates.includes(mate));
    const problem = this.#giveToFirstFit(query, mates.concat(others));
    if (problem === undefined) return;
    if (nextMates.length > 0) return query;
    throw new InputError(
      this.#fitsOtherMate(query, named)
        ? `${problem}. It fits the other mate, so READS_1 and READS_2 may be swapped`
        : problem,
    );
  }

  /**
   * Whether the next template has the query's exact name, while this one matches only by an alias.
   */
  #belongsToNext(query: QueryHits): boolean {
    return !isNamedExactly(query, this.#template) && this.#next !== undefined &&
      isNamedExactly(query, this.#next);
  }

  /**
   * Whether a query that fails on the mate it names fits the other, which suggests swapped files.
   */
  #fitsOtherMate(query: QueryHits, [mate, ...others]: readonly number[]): boolean {
    return this.matched.reads.length === 2 && others.length === 0 &&
      this.#maker.attach(query, withoutHits(this.#template), 1 - mate) === undefined;
  }

  /**
   * Assigns the query to the first of `mates` that it fits. If it fits none, returns the reason.
   */
  #giveToFirstFit(query: QueryHits, mates: readonly number[]): string | undefined {
    let firstProblem: string | undefined;
    for (const mate of mates) {
      const problem = this.#maker.attach(query, this.matched, mate);
      if (problem === undefined) return void (this.#assigned |= 1 << mate);
      firstProblem ??= problem;
    }
    return firstProblem;
  }

  /**
   * Divides table rows among reads with the same name. Returns those left for the next template.
   */
  #share(query: QueryHits, mates: number[], nextMates: number[]): QueryHits | undefined {
    const later = nextMates.map((mate) => this.#next!.reads[mate].bases);
    const hsps = shareOutRows(query, this.matched, mates, later, this.#maker);
    for (const mate of mates) if (this.matched.reads[mate].hits.length) this.#assigned |= 1 << mate;
    return hsps.length > 0 ? { ...query, hsps, skipped: 0 } : undefined;
  }
}

/** The indexes of the template's reads whose names match the query's. */
function matesNamedLike(query: QueryHits, template: Template): number[] {
  const mates: number[] = [];
  for (let mate = 0; mate < template.reads.length; mate++) {
    if (isNamesake(query, template, mate)) mates.push(mate);
  }
  return mates;
}
