import { emptyList } from "../../../model/few.ts";
import { type Hit, querySpan, sharedBases } from "../../../model/hit.ts";
import { SIGNIFICANT_EVALUE } from "../../../model/hsp.ts";
import type { ReferenceTable } from "../../reference/reference_table.ts";
import { type Candidate, competes, errorRateOf, isRival } from "./candidates.ts";

/** Each part lists all others, so the output grows with the square of their number. */
const MAX_PARTS = 1000;
/** Parts may share a repeat at their joint, if each has more bases of its own than a poor end loses. */
const MIN_OWN_BASES = 80;
/** The domains that paralogues share, and the ends of mobile elements, are mostly shorter than a gene. */
const MIN_LONG_PART = 1000;
/** In a short read, a part with this share of the bases counts as long. */
const MIN_LONG_SHARE = 1 / 4;
/** Two parts meet at a breakpoint if at most this many bases of the read lie between them. */
const MAX_BREAKPOINT_GAP = 50;
/** Within this distance of another part, a short one is a local inversion or duplication. */
const NEARBY = 2000;
/** Parts of one molecule are about as far from the reference: up to twice the error rate, plus this. */
const ERROR_RATE_MARGIN = 0.05;
/** A rival within this many bits leaves a MAPQ under 20. */
const AMBIGUOUS_BITS = 7;

/** The best candidate for each separate stretch of the read, and the candidates that are left over. */
export function splitIntoParts(
  primary: Candidate,
  candidates: readonly Candidate[],
  readLength: number,
  reference: ReferenceTable,
): { parts: Candidate[]; rest: Candidate[] } {
  const parts = [primary];
  const rest: Candidate[] = emptyList();
  for (const candidate of candidates) {
    if (candidate === primary || candidate.isRescued) continue;
    const isPart = parts.length < MAX_PARTS && candidate.evalue <= SIGNIFICANT_EVALUE &&
      hasOwnBases(candidate.hit, parts) &&
      isTruePart(candidate, parts, candidates, readLength, reference);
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

/**
 * Whether the read really continues at this locus. Bases that the reference lacks, such as those of
 * another strain's mobile elements, also align somewhere: to a repeat, or to a distant paralogue.
 * The evidence is a breakpoint with another part, a like error rate, length, and a unique locus. A
 * part needs three of the four.
 */
function isTruePart(
  candidate: Candidate,
  parts: readonly Candidate[],
  candidates: readonly Candidate[],
  readLength: number,
  reference: ReferenceTable,
): boolean {
  const { hit } = candidate;
  const joined = parts.filter((part) => sharedBases(part.hit, hit) >= -MAX_BREAKPOINT_GAP);
  // The read goes on across an origin, or into another contig.
  if (isAtEnd(hit, reference) && joined.some((part) => isAtEnd(part.hit, reference))) return true;
  const isAsClose = errorRateOf(candidate) <= 2 * errorRateOf(parts[0]) + ERROR_RATE_MARGIN;
  const isLong = querySpan(hit) >= Math.min(MIN_LONG_PART, MIN_LONG_SHARE * readLength);
  const isRepeat = (): boolean =>
    candidates.some((other) =>
      other.bits > candidate.bits - AMBIGUOUS_BITS && isRival(other, candidate) &&
      !parts.includes(other)
    );
  if (isAsClose && joined.length > 0) {
    return isLong || joined.some((part) => areNearby(part.hit, hit)) || !isRepeat();
  }
  return isLong && (isAsClose || joined.length > 0) && !isRepeat();
}

function isAtEnd({ reference, start, end }: Hit, { lengths }: ReferenceTable): boolean {
  return start <= MIN_OWN_BASES || end > lengths[reference] - MIN_OWN_BASES;
}

function areNearby(a: Hit, b: Hit): boolean {
  return a.reference === b.reference && a.start < b.end + NEARBY && b.start < a.end + NEARBY;
}
