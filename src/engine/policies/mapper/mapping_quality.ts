import { type Hit, querySpan } from "../../../model/hit.ts";
import type { MatchedRead } from "../../join/matched.ts";
import { MAX_MAPQ } from "../policy.ts";
import { type Candidate, errorRateOf, isRival } from "./candidates.ts";
import { DISCORDANT_FIT } from "./choose_pair.ts";
import { overlapsMate } from "./library.ts";

/** Only about one true read in ten aligns so poorly that a random read could match it. */
const READS_PER_POOR_HIT = 10;

/**
 * The odds that the read is not from the reference, and that this hit is random: its e-value, over
 * the probability that a true read aligns no better. That is 1 for a whole, exact hit.
 */
function oddsOfRandomHit({ hit, evalue }: Candidate, readLength: number): number {
  const isExact = hit.editDistance === 0 && querySpan(hit) === readLength;
  return isExact ? evalue : evalue * READS_PER_POOR_HIT;
}

/** Only about one true read in ten has a mate that aligns nowhere, and nearly every foreign one. */
const READS_PER_LONE_MATE = 10;

/** The weight, on the scale of a candidate's support, of a foreign origin and of loci passed over. */
export function weightOfOtherOrigins(
  candidate: Candidate,
  { length, unseenRivals }: MatchedRead,
  mateHit: Hit | undefined,
  isPaired: boolean,
): number {
  const random = oddsOfRandomHit(candidate, length);
  if (mateHit === undefined) return unseenRivals + random * (isPaired ? READS_PER_LONE_MATE : 1);
  // A mate on the same bases is the same evidence again, so the pair's fit adds none.
  return unseenRivals * DISCORDANT_FIT +
    random * (overlapsMate(candidate.hit, mateHit) ? candidate.support : DISCORDANT_FIT);
}

/**
 * Above this error rate, the differences between two loci are mostly at sites that have changed
 * several times, and each tells less about the read's origin than its likelihood ratio says.
 */
const SATURATION = 0.2;
/** At an error rate of 33%, this halves the evidence, as the errors on pairs of bacteria call for. */
const TEMPERING = 1.5;

/**
 * MAPQ = -10 log10 P(wrong), by Bayes' rule: each other locus of the same bases adds its
 * likelihood ratio to the odds of being wrong, where a likelihood is support x 2^bits. Beyond
 * `SATURATION`, the ratio is tempered. `unseen`, on the scale of a support, stands for origins that
 * are not among the candidates.
 */
export function mappingQuality(
  chosen: Candidate,
  candidates: readonly Candidate[],
  unseen: number,
): number {
  const temperature = Math.max(1, errorRateOf(chosen) / SATURATION) ** TEMPERING;
  let odds = unseen / chosen.support;
  for (const other of candidates) {
    if (!isRival(other, chosen)) continue;
    odds += 2 **
      ((other.bits - chosen.bits + Math.log2(other.support / chosen.support)) / temperature);
  }
  return Math.min(MAX_MAPQ, Math.round(10 * Math.log10(1 + 1 / odds)));
}
