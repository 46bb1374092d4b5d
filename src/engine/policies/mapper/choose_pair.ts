import { filterFew, mapFew } from "../../../model/few.ts";
import type { Candidate } from "./candidates.ts";
import type { Library } from "./library.ts";
import { partnerSearch } from "./partners.ts";

/** The fit of mates that do not lie as the library's do, as of a chimera: 20 bits below the best. */
export const DISCORDANT_FIT = 2 ** -20;
/** Below this weight a candidate can neither win nor move a MAPQ, whatever its mate says. */
const NEGLIGIBLE = DISCORDANT_FIT * 2 ** -24;

/**
 * The pair with the highest weight x weight x fit, from lists that have the best first. It also sets
 * the support of each candidate: its fit with each of the mate's, averaged by their weights.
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
    (candidates) => filterFew(candidates, ({ weight }) => weight > NEGLIGIBLE),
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
    // A truncated list of the mate may lack a partner as good as the last one on it.
    if (!isTruncated[1 - mate]) return;
    const unseen = mates[1 - mate].at(-1)!.weight / totals[1 - mate];
    for (const candidate of candidates) {
      if (candidate.support === DISCORDANT_FIT) candidate.support += unseen;
    }
  });
  return best;
}
