/**
 * Mapping quality. A candidate is a scored alignment of a read, and its "support" is the prior
 * weight that the mate's alignments give it (1 for a single read). A "rival" is a candidate at
 * another locus for the same bases. A "foreign" read is one that does not come from the reference.
 */

import { type Hit, querySpan } from "../../../model/sam/hit.ts";
import type { MatchedRead } from "../../join/matched.ts";
import { MAX_MAPQ } from "../policy.ts";
import { type Candidate, errorRateOf, isRival } from "./candidates.ts";
import { DISCORDANT_FIT } from "./choose_pair.ts";
import { overlapsMate } from "./library.ts";

/** Only about one true read in ten aligns so poorly that a random read could score as well. */
const READS_PER_POOR_HIT = 10;
/** About one true read in ten has an unmapped mate, whereas nearly every foreign read does. */
const READS_PER_LONE_MATE = 10;
/**
 * Above this error rate, two loci differ mostly at sites with multiple substitutions. Each
 * difference then says less about the read's origin than its likelihood ratio implies.
 */
const SATURATION = 0.2;
/**
 * The exponent of that correction, calibrated on pairs of bacterial genomes. It halves the evidence
 * at an error rate of 33%.
 */
const TEMPERING = 1.5;

/**
 * The odds that the read is foreign and this hit is a chance match: its e-value, divided by the
 * probability that a true read aligns no better. That probability is 1 for a full-length exact hit.
 */
function oddsOfRandomHit({ hit, evalue }: Candidate, readLength: number): number {
  const isExact = hit.editDistance === 0 && querySpan(hit) === readLength;
  return isExact ? evalue : evalue * READS_PER_POOR_HIT;
}

/**
 * The total weight of two explanations that are not among the candidates: the read is foreign, or
 * it comes from a locus that the search skipped. The scale is that of `support`. Either explanation
 * would make the pair discordant, so a mapped mate makes both less likely. `unseenRivals` is the
 * relative likelihood of the skipped loci, and `DISCORDANT_FIT` that of a discordant pair.
 */
export function weightOfOtherOrigins(
  candidate: Candidate,
  { length, unseenRivals }: MatchedRead,
  mateHit: Hit | undefined,
  isPaired: boolean,
): number {
  const random = oddsOfRandomHit(candidate, length);
  if (mateHit === undefined) return unseenRivals + random * (isPaired ? READS_PER_LONE_MATE : 1);
  // An overlapping mate repeats the same evidence, so it does not rule out a chance match.
  return unseenRivals * DISCORDANT_FIT +
    random * (overlapsMate(candidate.hit, mateHit) ? candidate.support : DISCORDANT_FIT);
}

/**
 * MAPQ = -10 log10 P(wrong locus), by Bayes' rule. Each rival adds its likelihood ratio to the odds
 * of being wrong, where a likelihood is `support * 2^bits`. Ratios are flattened for reads with an
 * error rate above `SATURATION`. `unseen` is the weight of origins that are not among the
 * candidates, on the scale of `support`. The result is capped at `MAX_MAPQ` (60).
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
