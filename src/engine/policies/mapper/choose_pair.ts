import type { InsertSize } from "../../../model/insert_size.ts";
import { pairFit } from "./pair_fit.ts";
import { partnerSearch } from "./partners.ts";
import type { Place } from "./places.ts";

/** The fit that any two places have, however they lie: 20 bits below a perfect one. */
export const STRAY_FIT = 2 ** -20;
/** Below this weight a place can neither win nor move a MAPQ, whatever its mate says. */
const NEGLIGIBLE = STRAY_FIT * 2 ** -24;

/**
 * The likeliest places of two mates, from lists that have the best first. It also sets the support
 * of every place, as a share of the mate's whole weight.
 */
export function choosePair(
  mates: readonly Place[][],
  isCut: readonly boolean[],
  insert: InsertSize,
): Place[] {
  const totals = mates.map((places) => {
    let total = 0;
    for (const place of places) {
      total += place.weight = 2 ** (place.bits - places[0].bits);
      place.support = STRAY_FIT;
    }
    return total;
  });
  const [firsts, seconds] = mates.map((places) =>
    places.filter(({ weight }) => weight > NEGLIGIBLE)
  );
  const partnersOf = partnerSearch(seconds, insert);
  let best = [firsts[0], seconds[0]];
  let bestLikelihood = STRAY_FIT;
  for (const first of firsts) {
    for (const second of partnersOf(first.hit, 0)) {
      const fit = pairFit(first.hit, 0, second.hit, insert);
      first.support += fit * second.weight / totals[1];
      second.support += fit * first.weight / totals[0];
      const likelihood = fit * first.weight * second.weight;
      if (likelihood > bestLikelihood) [best, bestLikelihood] = [[first, second], likelihood];
    }
  }
  mates.forEach((places, mate) => {
    // Where the mate's list was cut, a place may have a partner as good as the last on it.
    if (!isCut[1 - mate]) return;
    const unseen = mates[1 - mate].at(-1)!.weight / totals[1 - mate];
    for (const place of places) if (place.support === STRAY_FIT) place.support += unseen;
  });
  return best;
}
