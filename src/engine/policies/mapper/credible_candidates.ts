import { emptyList, filterFew, mapFew } from "../../../model/few.ts";
import { SIGNIFICANT_EVALUE } from "../../../model/hsp.ts";
import type { MatchedRead } from "../../join/matched.ts";
import { type Candidate, isCredible } from "./candidates.ts";
import { type Library, overlapsMate } from "./library.ts";
import { partnerSearch } from "./partners.ts";

/** Fisher's method: P(product of two p-values <= p) = p(1 - ln p), about 10p near our threshold. */
const FISHER_FACTOR = 10;

/**
 * The significant candidates of each read. Beside its mate, a read could lie only in the window of
 * the insert size, so its e-value shrinks by that window's share of the reference. Two weak hits that
 * fit are kept if this e-value is significant, and so is its product with the mate's. Mates on the
 * same bases are one piece of evidence, so there the mate must be significant by itself.
 */
export function credibleCandidates(
  mates: readonly Candidate[][],
  reads: readonly MatchedRead[],
  library: Library,
  searched: number,
): Candidate[][] {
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
