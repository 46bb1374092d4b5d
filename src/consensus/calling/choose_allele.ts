/**
 * Decides which allele the sample has in one window (a short interval where reads differ), or why
 * that is unknown.
 *
 * The votes of an allele are its reads, each counted from 0 to 1 by base quality. Its weight is the
 * same sum, scaled up to the depth before downsampling. The rival is the second best allele, and
 * the lead is the best allele's advantage over it in votes.
 *
 * A doubt is a reason to write N. An allele's `reads` are counted by strand, forward and reverse.
 */

import type { UnknownReason } from "../../model/genome.ts";
import { commonEnds } from "../sequence.ts";
import type { Allele } from "./alleles.ts";
import { type ErrorModel, excessOverErrors } from "./error_model.ts";

export interface Choice {
  readonly best: Allele;
  /** The runner-up, if any read has one. */
  readonly rival: Allele | undefined;
  /** Set where the reads do not decide between the two. */
  readonly doubt: UnknownReason | undefined;
}

/**
 * An allele is more than errors explain if it exceeds their rate by this many standard deviations.
 */
const REAL_EXCESS = 3.5;
/** The least lead in votes: half of one good base. */
const MIN_LEAD = 0.5;
/** The least odds against the call being made by errors alone. */
const MIN_ODDS = 300;
/** A strand contradicts an allele that has less than this share of its reads. */
const MIN_STRAND_SHARE = 0.2;
/** The p-value below which a lack of reads on one strand is taken for strand bias. */
const STRAND_SIGNIFICANCE = 0.01;
/**
 * Within a repeat whose copies the reads cannot tell apart, a rival of this share may be another
 * copy's.
 */
const MAX_RIVAL_SHARE_IN_REPEAT = 0.25;
/** The limit for a minor allele is lower, since it has a small share on both strands. */
const MIN_MINOR_STRAND_SHARE = MIN_STRAND_SHARE / 4;
/**
 * With fewer reads, the normal approximation behind `REAL_EXCESS` is too rough to call an allele.
 */
const MIN_READS_FOR_EXCESS = 4;

/** The number of an allele's reads on both strands. */
export function readsOf({ reads }: Allele): number {
  return reads[0] + reads[1];
}

/**
 * Takes the best supported of the sorted `alleles`, and says whether the rival leaves it in doubt.
 * `isRepeat` says that the reads also fit another copy of a repeat.
 */
export function chooseAllele(
  alleles: readonly Allele[],
  errors: ErrorModel,
  isRepeat: boolean,
): Choice {
  const [first, second] = alleles;
  if (second === undefined || second.weight === 0) {
    return {
      best: first,
      rival: undefined,
      doubt: first.votes < MIN_LEAD ? "low quality" : undefined,
    };
  }
  return { best: first, rival: second, doubt: doubtBetween(first, second, errors, isRepeat) };
}

/**
 * The reason why the reads do not decide between two alleles, or undefined if `best` can be called.
 * Unless there is strand bias, a repeat or a tie, it can be called if it has more reads than errors
 * would give were the rival true, or if errors are unlikely to produce its whole lead.
 */
function doubtBetween(
  best: Allele,
  rival: Allele,
  errors: ErrorModel,
  isRepeat: boolean,
): UnknownReason | undefined {
  const rivalShare = rival.weight / (best.weight + rival.weight);
  const lead = (1 - 2 * rivalShare) * (best.votes + rival.votes);
  if (hasStrandBias(best, rival)) return "strands disagree";
  if (isRepeat && rivalShare > MAX_RIVAL_SHARE_IN_REPEAT && readsOf(rival) > 1) return "repeat";
  if (lead < MIN_LEAD) return "tie";
  const logOdds = -lead * Math.log(errorRate(rival.sequence, best.sequence, errors));
  return excessOf(best, rival, errors) >= REAL_EXCESS && readsOf(best) >= MIN_READS_FOR_EXCESS ||
      logOdds >= Math.log(MIN_ODDS)
    ? undefined
    : "low quality";
}

/**
 * Whether a minor allele is in the sample: more frequent than errors explain, and on both strands.
 * It needs at least two reads. Only such an allele is reported as a mixed site.
 */
export function isRealMinor(minor: Allele, major: Allele, errors: ErrorModel): boolean {
  return readsOf(minor) >= 2 && excessOf(minor, major, errors) >= REAL_EXCESS &&
    !hasStrandBias(minor, major, MIN_MINOR_STRAND_SHARE);
}

/**
 * How far the reads of `allele` exceed those that errors would give if `truth` were the sample's.
 * The result is in standard deviations.
 */
function excessOf(allele: Allele, truth: Allele, errors: ErrorModel): number {
  return excessOverErrors(
    allele.weight / (allele.weight + truth.weight),
    readsOf(allele) + readsOf(truth),
    errorRate(truth.sequence, allele.sequence, errors),
  );
}

/**
 * Whether one strand has too few reads of `allele`, beside `other`, for that to be chance. A true
 * allele shows on both strands, whereas systematic errors often affect only one.
 */
function hasStrandBias(allele: Allele, other: Allele, minShare = MIN_STRAND_SHARE): boolean {
  const overall = readsOf(allele) / (readsOf(allele) + readsOf(other));
  return [0, 1].some((strand) => {
    const [shown, total] = [allele.reads[strand], allele.reads[strand] + other.reads[strand]];
    return shown < minShare * total && binomialTail(shown, total, overall) < STRAND_SIGNIFICANCE;
  });
}

/** The probability of at most `successes` in `trials`. */
function binomialTail(successes: number, trials: number, probability: number): number {
  let [term, sum] = [(1 - probability) ** trials, 0];
  for (let i = 0; i <= successes; i++) {
    sum += term;
    term *= (trials - i) / (i + 1) * probability / (1 - probability);
  }
  return sum;
}

/**
 * How often a read shows the sequence `shown` where the sample has `truth`. Sequences of equal
 * length are rated by one substitution, at their first difference.
 */
function errorRate(truth: string, shown: string, errors: ErrorModel): number {
  if (truth.length !== shown.length) {
    const { shortening, lengthening } = errors.indelRates(truth);
    // An indel of several bases counts as at most two errors, since one error can make it.
    return (shown.length < truth.length ? shortening : lengthening) **
      Math.min(2, Math.abs(truth.length - shown.length));
  }
  const { prefix } = commonEnds(truth, shown);
  return errors.substitutionRate(truth.charCodeAt(prefix), shown.charCodeAt(prefix));
}
