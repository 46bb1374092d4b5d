import { emptyList } from "../../../model/few.ts";
import { type Hit, querySpan, sharedBases } from "../../../model/hit.ts";
import { SIGNIFICANT_EVALUE } from "../../../model/hsp.ts";
import { countEdits } from "../../alignment/scoring_schemes.ts";
import type { ReferenceTable } from "../../reference/reference_table.ts";
import { type Candidate, competes } from "./candidates.ts";

/** Each part lists all others, so the output grows with the square of their number. */
const MAX_PARTS = 1000;
/** Parts may share a repeat at their joint, if each has more bases of its own than a poor end loses. */
const MIN_OWN_BASES = 80;
/** The domains that paralogues share, and the ends of mobile elements, are mostly shorter. */
const MAX_SCRAP = 300;
/** A part that is this much shorter than the primary one may be a scrap. */
const MIN_PRIMARY_PER_SCRAP = 10;
/** Within this distance of another part, a scrap is of a local inversion or duplication. */
const NEARBY = 2000;

/** The best candidate for each separate stretch of the read, and the candidates that are left over. */
export function splitIntoParts(
  primary: Candidate,
  candidates: readonly Candidate[],
  reference: ReferenceTable,
): { parts: Candidate[]; rest: Candidate[] } {
  const parts = [primary];
  const rest: Candidate[] = emptyList();
  for (const candidate of candidates) {
    if (candidate === primary || candidate.isRescued) continue;
    const isPart = parts.length < MAX_PARTS && candidate.evalue <= SIGNIFICANT_EVALUE &&
      hasOwnBases(candidate.hit, parts) && !isScrap(candidate.hit, parts, reference);
    (isPart ? parts : rest).push(candidate);
  }
  return { parts, rest };
}

function hasOwnBases(hit: Hit, parts: readonly Candidate[]): boolean {
  let own = querySpan(hit);
  let isRival = false;
  for (const part of parts) {
    const shared = Math.max(0, sharedBases(part.hit, hit));
    own -= shared;
    if (!competes(part.hit, hit)) continue;
    if (querySpan(part.hit) - shared < MIN_OWN_BASES) return false;
    isRival = true;
  }
  return !isRival || own >= MIN_OWN_BASES;
}

/** A short stretch of a long read that resembles some far place, as bases of any genome do. */
function isScrap(hit: Hit, parts: readonly Candidate[], { lengths }: ReferenceTable): boolean {
  const span = querySpan(hit);
  if (span >= MAX_SCRAP || span * MIN_PRIMARY_PER_SCRAP > querySpan(parts[0].hit)) return false;
  // A true joint, as of an integrated virus, joins two parts that are both as close to the reference.
  if (errorRate(hit) <= errorRate(parts[0].hit)) return false;
  const isAtEnd = ({ reference, start, end }: Hit): boolean =>
    start <= MIN_OWN_BASES || end > lengths[reference] - MIN_OWN_BASES;
  return !parts.some(({ hit: other }) =>
    other.reference === hit.reference && hit.start < other.end + NEARBY &&
      other.start < hit.end + NEARBY ||
    // The read goes on across an origin, or into another contig.
    isAtEnd(hit) && isAtEnd(other)
  );
}

function errorRate(hit: Hit): number {
  const { matches, mismatches, gapOpens } = countEdits(hit);
  return (mismatches + gapOpens) / (matches + mismatches + gapOpens);
}
