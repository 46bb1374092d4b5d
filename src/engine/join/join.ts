import { atQuery, InputError, quote } from "../../model/errors.ts";
import type { QueryHits } from "../../model/hsp.ts";
import { BATCH_SIZE } from "../../model/limits.ts";
import type { Template } from "../../model/read.ts";
import type { HitMaker } from "../alignment/hit_maker.ts";
import { BatchCursor } from "./batch_cursor.ts";
import { type MatchedTemplate, withoutHits } from "./matched.ts";
import { shareOutRows } from "./namesakes.ts";
import { isNamedExactly, isNamesake } from "./read_names.ts";

/** Joins search results to the reads that they are of. Both must be in one order. */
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
  let weight = 0;
  const isPaired = next?.reads.length === 2;

  while (next) {
    const template: Template = next;
    next = templates.isReady || await templates.fill() ? templates.take() : undefined;
    const claim = new Claim(template, next, maker);
    while (query) {
      const rest: QueryHits | undefined = claim.takeFrom(query);
      if (rest !== query) lastJoined = query.name;
      query = rest;
      if (rest) break;
      query = queries.isReady || await queries.fill() ? queries.take() : undefined;
    }
    batch.push(claim.matched);
    for (const read of claim.matched.reads) weight += 1 + read.hits.length;
    if (weight >= 2 * BATCH_SIZE) {
      yield batch;
      batch = [];
      weight = 0;
    }
  }
  if (query) throw leftOver(query, lastJoined, isPaired);
  yield batch;
}

function leftOver(query: QueryHits, lastJoined: string | undefined, isPaired: boolean): InputError {
  const problem = `query ${quote(query.name)} is not among the reads`;
  if (!isPaired && /\/[12]$/.test(query.name)) {
    return new InputError(`${problem}, and is named like a mate; is READS_2 missing, or -p?`);
  }
  return new InputError(
    lastJoined === undefined
      ? `${problem}; give the reads that the search used. BLAST rewrites some titles, but not ` +
        "those of fastq2fasta"
      : `${problem} that follow ${quote(lastJoined)}; if the results are in another order than ` +
        "the reads, pass --unordered",
  );
}

/** Gives one template the results that bear its name, mate by mate. */
class Claim {
  readonly matched: MatchedTemplate;
  readonly #template: Template;
  readonly #next: Template | undefined;
  readonly #maker: HitMaker;
  /** One bit for each mate that has had its results. */
  #served = 0;

  constructor(template: Template, next: Template | undefined, maker: HitMaker) {
    this.matched = withoutHits(template);
    this.#template = template;
    this.#next = next;
    this.#maker = maker;
  }

  /** Takes what belongs to this template, and returns what is left for later ones. */
  takeFrom(query: QueryHits): QueryHits | undefined {
    const named = namesakes(query, this.#template);
    if (named.length === 0 || this.#yieldsToNext(query)) return query;
    const waiting = named.filter((mate) => !(this.#served & 1 << mate));
    try {
      // Nearly always the first read in line is the one, and nothing else needs a look.
      const isPlain = !query.mayRunTogether && waiting.length > 0;
      if (isPlain && this.#giveToFirstFit(query, waiting) === undefined) return;
      return this.#takeAmongNamesakes(query, named, waiting);
    } catch (error) {
      throw atQuery(error, query);
    }
  }

  #takeAmongNamesakes(query: QueryHits, named: number[], waiting: number[]): QueryHits | undefined {
    const followers = this.#next ? namesakes(query, this.#next) : [];
    // A read takes results twice, as from two databases, unless a namesake is next in line.
    const mates = waiting.length > 0 || followers.length > 0 ? waiting : named;
    if (mates.length === 0) return query;
    if (query.mayRunTogether) {
      const sharers = followers.length > 0 ? mates : named;
      if (sharers.length + followers.length > 1) return this.#share(query, sharers, followers);
    }
    const others = followers.length > 0 ? [] : named.filter((mate) => !mates.includes(mate));
    const problem = this.#giveToFirstFit(query, mates.concat(others));
    if (problem === undefined) return;
    if (followers.length > 0) return query;
    throw new InputError(
      this.#fitsOtherMate(query, named)
        ? `${problem}. It fits the other mate, so READS_1 and READS_2 may be swapped`
        : problem,
    );
  }

  /** An exact name goes before an alias. */
  #yieldsToNext(query: QueryHits): boolean {
    return !isNamedExactly(query, this.#template) && this.#next !== undefined &&
      isNamedExactly(query, this.#next);
  }

  #fitsOtherMate(query: QueryHits, [mate, ...others]: readonly number[]): boolean {
    return this.matched.reads.length === 2 && others.length === 0 &&
      this.#maker.attach(query, withoutHits(this.#template), 1 - mate) === undefined;
  }

  #giveToFirstFit(query: QueryHits, mates: readonly number[]): string | undefined {
    let firstProblem: string | undefined;
    for (const mate of mates) {
      const problem = this.#maker.attach(query, this.matched, mate);
      if (problem === undefined) return void (this.#served |= 1 << mate);
      firstProblem ??= problem;
    }
    return firstProblem;
  }

  #share(query: QueryHits, mates: number[], followers: number[]): QueryHits | undefined {
    const later = followers.map((mate) => this.#next!.reads[mate].bases);
    const hsps = shareOutRows(query, this.matched, mates, later, this.#maker);
    for (const mate of mates) if (this.matched.reads[mate].hits.length) this.#served |= 1 << mate;
    return hsps.length > 0 ? { ...query, hsps, skipped: 0 } : undefined;
  }
}

function namesakes(query: QueryHits, template: Template): number[] {
  const mates: number[] = [];
  for (let mate = 0; mate < template.reads.length; mate++) {
    if (isNamesake(query, template, mate)) mates.push(mate);
  }
  return mates;
}
