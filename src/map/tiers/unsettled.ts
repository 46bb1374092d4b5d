/**
 * Decides whether a read needs a more sensitive search. A read, or a stretch of it, is settled if
 * it aligns with so few errors that any better locus must contain an exact k-mer match, which the
 * fast search would have found. An error is a mismatch or a gap of any length.
 *
 * The fast search is the first search of `map`, and a hit is an alignment that it found. A seed is
 * an exact match from which a search starts. The repeat map marks the parts of a small reference
 * that resemble another part.
 */

import { countEdits } from "../../engine/alignment/scoring_schemes.ts";
import { longInsertionsOf } from "../../engine/alignment/whole/chaining/long_insertions.ts";
import { type Hit, type QueryRange, querySpan } from "../../model/sam/hit.ts";
import { MAX_READ_SEARCHED_WHOLE } from "../../model/sequence/read_lengths.ts";
import { KMER_LENGTH } from "../finders/kmer_index/kmer_index.ts";
import type { RepeatMap } from "./repeat_map.ts";

/** A locus with this many expected seeds has none with probability exp(-7), about 0.001. */
const MIN_EXPECTED_SEEDS = 7;
/** A shorter stretch cannot hold a diverged alignment that is significant. */
const MIN_STRETCH = 40;
/**
 * Up to this error rate, a better locus is usually at least 75% identical to the one found, so the
 * repeat map would show it.
 */
const MAX_UNIQUE_ERROR_RATE = 0.2;

/** The exact matches that a search always finds: k-mers of `length`, every `stride` bases. */
export interface SeedGuarantee {
  readonly length: number;
  readonly stride: number;
}

/**
 * Whether a more sensitive search could not improve on `hits` for any part of the read: either no
 * stretch is unsettled, or the whole read aligns to a locus that has no copy in the reference.
 */
export function isSettled(
  length: number,
  hits: readonly Hit[],
  kmers: SeedGuarantee,
  repeats: RepeatMap | undefined,
): boolean {
  if (unsettledStretches(length, hits, kmers).length === 0) return true;
  return repeats !== undefined && length <= MAX_READ_SEARCHED_WHOLE &&
    hits.some((hit) =>
      querySpan(hit) === length &&
      longInsertionsOf(hit).length === 0 &&
      errorsOf(hit) <= MAX_UNIQUE_ERROR_RATE * length && repeats.isUnique(hit)
    );
}

/**
 * The stretches of a read where a more sensitive search could find a better locus than `hits`. A
 * short read is judged as a whole. For a long read, these are the parts that no good hit covers,
 * including long insertions. A read is short up to `MAX_READ_SEARCHED_WHOLE` bases, and an
 * insertion is long if it has the size of a structural variant.
 */
export function unsettledStretches(
  length: number,
  hits: readonly Hit[],
  kmers: SeedGuarantee,
): QueryRange[] {
  if (length <= MAX_READ_SEARCHED_WHOLE) {
    const hasGoodHit = hits.some((hit) =>
      excludesBetterLocus(length, errorsInRead(hit, length), kmers)
    );
    return hasGoodHit ? [] : [{ queryStart: 1, queryEnd: length }];
  }
  const explained = hits.filter((hit) => excludesBetterLocus(querySpan(hit), errorsOf(hit), kmers))
    .flatMap((hit) => uncoveredRanges(longInsertionsOf(hit), hit, 1));
  return uncoveredRanges(explained, { queryStart: 1, queryEnd: length }, MIN_STRETCH);
}

/**
 * The likelihood of a locus that was missed because frequent k-mers were skipped, relative to the
 * best of `hits`. MAPQ takes it into account.
 *
 * Such a locus has at least `minErrorsOfMissed` errors. At the read's error rate e, each error more
 * than the best hit has multiplies the likelihood by e / (3(1 - e)). If it need not have more
 * errors, the result is the probability that each of that many k-mers contains an error. The rate e
 * is (errors + 1) / length, so that it is never 0, and is capped at 0.5.
 */
export function likelihoodOfMissed(
  length: number,
  hits: readonly Hit[],
  minErrorsOfMissed: number,
): number {
  const errors = hits.reduce((least, hit) => Math.min(least, errorsInRead(hit, length)), length);
  const rate = Math.min((errors + 1) / length, 0.5);
  return minErrorsOfMissed > errors
    ? (rate / (3 * (1 - rate))) ** (minErrorsOfMissed - errors)
    : (1 - (1 - rate) ** KMER_LENGTH) ** minErrorsOfMissed;
}

/** The errors of a hit over the whole read: each clipped base counts as one. */
function errorsInRead(hit: Hit, length: number): number {
  return errorsOf(hit) + length - querySpan(hit);
}

/** Mismatches, ambiguous bases and gap openings. Each of them interrupts an exact match. */
function errorsOf(hit: Hit): number {
  if (hit.editDistance <= 1) return hit.editDistance;
  const { mismatches, gapOpens } = countEdits(hit);
  return mismatches + hit.unknownPairs + gapOpens;
}

/**
 * Whether the search must have found a seed at any locus with fewer than `errors` errors. By the
 * pigeonhole principle it must, if the read has more disjoint k-mers than that locus has errors.
 * Loci with one error must always be found, since they lower the MAPQ of even a perfect hit.
 *
 * A probabilistic bound also suffices, which in practice only longer reads reach: the expected
 * number of error-free runs long enough to contain a seed is errors x (1 - errors / length)^run.
 */
function excludesBetterLocus(length: number, errors: number, kmers: SeedGuarantee): boolean {
  const disjointKmers = Math.floor((length - kmers.stride + 1) / kmers.length);
  const guaranteedRun = kmers.length + kmers.stride - 1;
  return disjointKmers > Math.max(1, errors - 1) ||
    errors * (1 - errors / length) ** guaranteedRun >= MIN_EXPECTED_SEEDS;
}

/**
 * The parts of `whole` that `ranges` do not cover, if they have at least `minLength` bases. It
 * turns the well-aligned parts of a long read into the stretches to search again. Sorts `ranges` in
 * place.
 */
function uncoveredRanges(ranges: QueryRange[], whole: QueryRange, minLength: number): QueryRange[] {
  const left: QueryRange[] = [];
  let next = whole.queryStart;
  const after = { queryStart: whole.queryEnd + 1, queryEnd: whole.queryEnd };
  for (
    const { queryStart, queryEnd } of [...ranges.sort((a, b) => a.queryStart - b.queryStart), after]
  ) {
    if (queryStart - next >= minLength) left.push({ queryStart: next, queryEnd: queryStart - 1 });
    next = Math.max(next, queryEnd + 1);
  }
  return left;
}
