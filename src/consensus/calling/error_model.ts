/**
 * Estimates the sequencing error rates of a run from its own pileups: substitutions by pair of
 * bases, and indels by homopolymer length. A share is a fraction of the reads at one site.
 *
 * Alleles are called against these rates, so that one method suits both accurate and noisy reads. A
 * draft is the working sequence of a genome, and a pileup's `usable` is its depth in bases of
 * sufficient quality. In `MAX_RUN` and `run`, a run is a homopolymer.
 */

import { median } from "../../model/util/median.ts";
import { BASE_CODE, NO_BASE } from "../../model/sequence/nucleotides.ts";
import { DELETED, type DraftPileup, INSERTED_BEFORE } from "./pileup.ts";

/** Homopolymers of this length and longer share one rate. */
const MAX_RUN = 12;
/** Sites with fewer reads say too little about a rate. */
const MIN_SITE_DEPTH = 3;
/** Rates are measured on at most about this many positions of each draft. */
const MAX_SAMPLED_SITES = 10_000;
/** No run is taken to be more accurate than this, since PCR and mapping make errors too. */
const MIN_RATE = 0.002;
/**
 * A length with fewer homopolymers than this takes its rate partly from the next shorter length.
 */
const PRIOR_SITES = 4;
/** With each further base of a homopolymer, the odds of losing one grow about this many times. */
const ODDS_PER_BASE = 1.6;
/** The standard deviation of the log odds of one kind of error, between sites of one run. */
const SITE_SPREAD = 0.6;
/** Homopolymers of this length and longer are rare, so all of them are measured. */
const MIN_RARE_RUN = 4;
/** A site whose share exceeds the median by more than this has a true variant, and is left out. */
const MAX_SHARE_OVER_MEDIAN = 0.4;

/** The rates of errors in the reads of this run, measured against the drafts. */
export class ErrorModel {
  /** By 4 times the code of the true base plus that of the read's. */
  readonly #substitution: number[];
  /** By the true length of a homopolymer. */
  readonly #shortening: number[];
  readonly #lengthening: number[];

  constructor(pileups: readonly DraftPileup[]) {
    const substituted = Array.from({ length: 16 }, () => new MeanShare());
    const shortened = Array.from({ length: MAX_RUN + 1 }, () => new MeanShare());
    const lengthened = Array.from({ length: MAX_RUN + 1 }, () => new MeanShare());
    for (const pileup of pileups) {
      const { bases, usable } = pileup;
      const stride = Math.ceil(bases.length / MAX_SAMPLED_SITES);
      for (let start = 0, end = 1, index = 0; start < bases.length; start = end++, index++) {
        while (bases[end] === bases[start]) end++;
        const code = BASE_CODE[bases[start]];
        const run = Math.min(MAX_RUN, end - start);
        if (
          code === NO_BASE || usable[start] < MIN_SITE_DEPTH ||
          run < MIN_RARE_RUN && index % stride > 0
        ) {
          continue;
        }
        // Gaps are left-aligned, so those of a homopolymer are all counted at its first base.
        shortened[run].add(pileup.share(start, DELETED));
        lengthened[run].add(pileup.share(start, INSERTED_BEFORE));
        for (let other = 0; other < 4; other++) {
          // Only the first base of each homopolymer is measured.
          if (other !== code) substituted[4 * code + other].add(pileup.share(start, other));
        }
      }
    }
    this.#substitution = substituted.map((shares) => Math.max(MIN_RATE, shares.estimate(MIN_RATE)));
    this.#shortening = ratesByLength(shortened);
    this.#lengthening = ratesByLength(lengthened);
  }

  /**
   * How often a read shows the base `shown` where the sample has `truth`. Both are letters. A
   * second base at a site is tested against this rate before it is believed.
   */
  substitutionRate(truth: number, shown: number): number {
    return this.#substitution[4 * BASE_CODE[truth] + BASE_CODE[shown]] ?? MIN_RATE;
  }

  /**
   * The probabilities that indel errors make a read of `sequence` too short, and too long.
   * `sequence` is an allele of a few bases, assumed to be the true one, and each of its
   * homopolymers adds a chance of error. The caller uses them to tell whether reads of another
   * length are errors or a real indel.
   */
  indelRates(sequence: string): { shortening: number; lengthening: number } {
    let [notShortened, notLengthened] = [1, 1];
    for (let start = 0, end = 1; start < sequence.length; start = end++) {
      while (sequence[end] === sequence[start]) end++;
      const run = Math.min(MAX_RUN, end - start);
      notShortened *= 1 - this.#shortening[run];
      notLengthened *= 1 - this.#lengthening[run];
    }
    // A deletion and an insertion in one read cancel.
    return {
      shortening: Math.max(MIN_RATE, (1 - notShortened) * notLengthened),
      lengthening: Math.max(MIN_RATE, (1 - notLengthened) * notShortened),
    };
  }
}

/**
 * Tests whether an allele is more frequent than sequencing errors explain. Returns the standard
 * deviations by which its `share` of `reads` reads exceeds the error `rate`, in log odds. The
 * variance allows both for sampling and for sites that are more prone to the error than others.
 */
export function excessOverErrors(share: number, reads: number, rate: number): number {
  // Half a read is added to each count, so that the log odds stay finite at a count of 0.
  const [shown, rest] = [share * reads + 0.5, (1 - share) * reads + 0.5];
  const variance = SITE_SPREAD ** 2 + 1 / shown + 1 / rest;
  return (Math.log(shown / rest) - Math.log(rate / (1 - rate))) / Math.sqrt(variance);
}

/**
 * The mean share of an error over sites, leaving out those where it is the sample's true allele.
 */
class MeanShare {
  readonly #shares: number[] = [];

  add(share: number): void {
    this.#shares.push(share);
  }

  /** The mean share, with `prior` counted as `PRIOR_SITES` further sites. */
  estimate(prior: number): number {
    const limit = median(this.#shares) + MAX_SHARE_OVER_MEDIAN;
    let [sum, sites] = [PRIOR_SITES * prior, PRIOR_SITES];
    for (const share of this.#shares) {
      if (share > limit) continue;
      sum += share;
      sites++;
    }
    return sum / sites;
  }
}

/**
 * The error rate for each homopolymer length. It never falls with length, and the rate of one
 * length gives the prior of the next.
 */
function ratesByLength(shares: readonly MeanShare[]): number[] {
  // Length 0 only starts the series. It is low, so that it does not raise the measured rates.
  const rates = [MIN_RATE / 10];
  for (let run = 1; run <= MAX_RUN; run++) {
    const odds = ODDS_PER_BASE * rates[run - 1] / (1 - rates[run - 1]);
    rates.push(Math.max(rates[run - 1], shares[run].estimate(odds / (1 + odds))));
  }
  return rates;
}
