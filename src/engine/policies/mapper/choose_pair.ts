/**
 * Chooses the most likely pair among the candidate alignments of two mates. A candidate's "weight"
 * is its likelihood relative to the read's best. A pair's "fit" is the relative likelihood of its
 * orientation and insert size, from 0 to 1.
 */

import { filterFew, mapFew } from "../../../model/util/few.ts";
import type { Candidate } from "./candidates.ts";
import type { Library } from "./library.ts";
import { partnerSearch } from "./partners.ts";

/** The fit of a discordant pair, such as a chimera: 20 bits below a perfect fit. */
export const DISCORDANT_FIT = 2 ** -20;
/** A candidate with a lower weight can neither win nor change a MAPQ, whatever its mate's locus. */
const NEGLIGIBLE_WEIGHT = DISCORDANT_FIT * 2 ** -24;

/**
 * Returns the two candidates with the highest product of their weights and their fit. Each list
 * must be sorted best first. It also sets each candidate's `weight`, and its `support` for MAPQ:
 * its fit with the mate's candidates, averaged by their weights.
 */
export function choosePair(
  mates: readonly Candidate[][],
  isTruncated: readonly boolean[],
  library: Library,
): Candidate[] {
  const totals = mapFew(mates, (candidates) => {
    let total = 0;
    for (const candidate of candidates) {
      total += candidate.weight = 2 ** (candidate.bits - candidates[0].bits);
      candidate.support = DISCORDANT_FIT;
    }
    return total;
  });
  const [firsts, seconds] = mapFew(
    mates,
    (candidates) => filterFew(candidates, ({ weight }) => weight > NEGLIGIBLE_WEIGHT),
  );
  const partnersOf = partnerSearch(seconds, library);
  let best = [firsts[0], seconds[0]];
  let bestLikelihood = DISCORDANT_FIT;
  for (const first of firsts) {
    for (const second of partnersOf(first.hit, 0)) {
      const fit = library.fit(first.hit, 0, second.hit);
      first.support += fit * second.weight / totals[1];
      second.support += fit * first.weight / totals[0];
      const likelihood = fit * first.weight * second.weight;
      if (likelihood > bestLikelihood) [best, bestLikelihood] = [[first, second], likelihood];
    }
  }
  mates.forEach((candidates, mate) => {
    // If the mate's list was truncated, it may lack a concordant partner as good as its last entry.
    if (!isTruncated[1 - mate]) return;
    const unseen = mates[1 - mate].at(-1)!.weight / totals[1 - mate];
    for (const candidate of candidates) {
      if (candidate.support === DISCORDANT_FIT) candidate.support += unseen;
    }
  });
  return best;
}
