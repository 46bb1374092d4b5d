/**
 * The step of the mapper policy that keeps chance matches from being reported as mapped reads. A
 * candidate is a scored alignment of a read, and is "credible" if it is significant by itself.
 * `library.fit` is above 0 for two alignments that form a concordant pair.
 */

import { emptyList, filterFew, mapFew } from "../../../model/util/few.ts";
import { SIGNIFICANT_EVALUE } from "../../../model/hsp.ts";
import type { MatchedRead } from "../../join/matched.ts";
import { type Candidate, isCredible } from "./candidates.ts";
import { type Library, overlapsMate } from "./library.ts";
import { partnerSearch } from "./partners.ts";

/** Fisher's method: P(product of two p-values <= p) = p(1 - ln p), about 10p near the cutoff. */
const FISHER_FACTOR = 10;

/**
 * Keeps the candidate alignments of each read that are significant, alone or as a concordant pair.
 * `searched` is the length of the reference.
 *
 * Given its mate, a read must lie in the insert size window, so its e-value is multiplied by that
 * window's fraction of the reference. A weak candidate is kept if this e-value is significant, and
 * so is its product with the mate's. Mates that overlap are not independent evidence, so in that
 * case the mate must be significant by itself.
 */
export function credibleCandidates(
  mates: readonly Candidate[][],
  reads: readonly MatchedRead[],
  library: Library,
  searched: number,
): Candidate[][] {
  // The window lies on one strand, whereas the e-value counts both.
  const windowShare = Math.min(1, library.rangeWidth / (2 * searched));
  return mapFew(mates, (candidates, mate) => {
    const { length } = reads[mate];
    if (candidates.every((candidate) => isCredible(candidate, length))) return candidates;
    const partnersOf = partnerSearch(mates[1 - mate] ?? emptyList(), library);
    return filterFew(candidates, (candidate) =>
      isCredible(candidate, length) ||
      candidate.evalue * windowShare <= SIGNIFICANT_EVALUE &&
        partnersOf(candidate.hit, mate).some((partner) =>
          library.fit(candidate.hit, mate, partner.hit) > 0 &&
          (overlapsMate(candidate.hit, partner.hit)
            ? isCredible(partner, reads[1 - mate].length)
            : FISHER_FACTOR * candidate.evalue * partner.evalue * windowShare <= SIGNIFICANT_EVALUE)
        ));
  });
}
