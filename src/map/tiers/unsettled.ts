import { countEdits } from "../../engine/alignment/scoring_schemes.ts";
import { longInsertionsOf } from "../../engine/alignment/whole/chaining/long_insertions.ts";
import { type Hit, type QueryRange, querySpan } from "../../model/hit.ts";
import { MAX_READ_SEARCHED_WHOLE } from "../../model/read_lengths.ts";
import { KMER_LENGTH } from "../finders/kmer_index/kmer_index.ts";
import type { RepeatMap } from "./repeat_map.ts";

/** With so many seeds to expect, one place in a thousand has none. */
const SURE_SEEDS = 7;
/** A shorter stretch has no room for a diverged alignment that is significant. */
const MIN_STRETCH = 40;
/** A locus that fits a read better than this is usually at least 75% identical to the one found. */
const MAX_UNIQUE_ERROR_RATE = 0.2;

/** The exact k-mers that a search is sure to find: one of this length at every `stride` bases. */
export interface SeedGuarantee {
  readonly length: number;
  readonly stride: number;
}

/** Whether no more sensitive search could find a better locus than `hits`, for any part of the read. */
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

/** The stretches of a read where a more sensitive search could find a better locus than `hits`. */
export function unsettledStretches(
  length: number,
  hits: readonly Hit[],
  kmers: SeedGuarantee,
): QueryRange[] {
  if (length <= MAX_READ_SEARCHED_WHOLE) {
    const isSure = hits.some((hit) => hidesNoBetter(length, errorsInRead(hit, length), kmers));
    return isSure ? [] : [{ queryStart: 1, queryEnd: length }];
  }
  const explained = hits.filter((hit) => hidesNoBetter(querySpan(hit), errorsOf(hit), kmers))
    .flatMap((hit) => between(longInsertionsOf(hit), hit, 1));
  return between(explained, { queryStart: 1, queryEnd: length }, MIN_STRETCH);
}

/**
 * The likelihood of a locus that was passed over, relative to the best of `hits`. It has at least
 * `errorsOfUnseen` errors, and at the read's error rate e, each one more than the best has costs a
 * factor of e / 3(1 - e). If it needs no more, it hides only where each k-mer has one of them.
 */
export function weightOfUnseen(
  length: number,
  hits: readonly Hit[],
  errorsOfUnseen: number,
): number {
  const errors = hits.reduce((least, hit) => Math.min(least, errorsInRead(hit, length)), length);
  const rate = Math.min((errors + 1) / length, 0.5);
  return errorsOfUnseen > errors
    ? (rate / (3 * (1 - rate))) ** (errorsOfUnseen - errors)
    : (1 - (1 - rate) ** KMER_LENGTH) ** errorsOfUnseen;
}

/** Each clipped base counts as an error. */
function errorsInRead(hit: Hit, length: number): number {
  return errorsOf(hit) + length - querySpan(hit);
}

function errorsOf(hit: Hit): number {
  if (hit.editDistance <= 1) return hit.editDistance;
  const { mismatches, gapOpens } = countEdits(hit);
  return mismatches + hit.unknownPairs + gapOpens;
}

/**
 * Whether any locus with fewer errors (or with one) must have had a seed. By the pigeonhole principle,
 * it has if the read holds more disjoint k-mers than that. A long read also has errors x (1 - errors /
 * length)^run runs that are sure to hold a k-mer, on average, and none with probability exp(-that).
 */
function hidesNoBetter(length: number, errors: number, kmers: SeedGuarantee): boolean {
  const disjointKmers = Math.floor((length - kmers.stride + 1) / kmers.length);
  const sureRun = kmers.length + kmers.stride - 1;
  return disjointKmers > Math.max(1, errors - 1) ||
    errors * (1 - errors / length) ** sureRun >= SURE_SEEDS;
}

/** What `ranges` leave of `whole`, in stretches of `least` bases or more. */
function between(ranges: QueryRange[], whole: QueryRange, least: number): QueryRange[] {
  const left: QueryRange[] = [];
  let next = whole.queryStart;
  const after = { queryStart: whole.queryEnd + 1, queryEnd: whole.queryEnd };
  for (
    const { queryStart, queryEnd } of [...ranges.sort((a, b) => a.queryStart - b.queryStart), after]
  ) {
    if (queryStart - next >= least) left.push({ queryStart: next, queryEnd: queryStart - 1 });
    next = Math.max(next, queryEnd + 1);
  }
  return left;
}
