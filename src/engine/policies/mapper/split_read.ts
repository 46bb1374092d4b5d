/**
 * Chooses the parts of a split (chimeric) read: its primary and supplementary alignments. A
 * "candidate" is a scored alignment of the read, and a "rival" aligns the same bases elsewhere.
 *
 * A candidate's `hit` is the alignment itself. `sharedBases` is the overlap of two hits on the
 * read, and is negative if bases lie between them. Two hits compete if they overlap on the read by
 * more than half of the shorter one.
 */

import { emptyList } from "../../../model/util/few.ts";
import { type Hit, querySpan, sharedBases } from "../../../model/sam/hit.ts";
import { SIGNIFICANT_EVALUE } from "../../../model/hsp.ts";
import type { ReferenceTable } from "../../reference/reference_table.ts";
import { type Candidate, competes, errorRateOf, isRival } from "./candidates.ts";

/** Each part's SA tag lists all the others, so the output grows quadratically with their number. */
const MAX_PARTS = 1000;
/**
 * Parts may overlap in a repeat at their junction if each has this many bases to itself. That is
 * more than an alignment loses at a low-quality end.
 */
const MIN_OWN_BASES = 80;
/** A part this long is unlikely to be only a shared domain or the end of a mobile element. */
const MIN_LONG_PART = 1000;
/** In a short read, a part with this fraction of the bases counts as long. */
const MIN_LONG_SHARE = 1 / 4;
/** Two parts meet at a breakpoint if at most this many bases of the read lie between them. */
const MAX_BREAKPOINT_GAP = 50;
/**
 * A short part within this distance of another on the reference is a local inversion or
 * duplication.
 */
const MAX_NEARBY_DISTANCE = 2000;
/**
 * Parts of one molecule have similar error rates: at most twice the primary's, plus this margin.
 */
const ERROR_RATE_MARGIN = 0.05;
/** A rival within this many bits would give a MAPQ below about 20. */
const AMBIGUOUS_BITS = 7;

/**
 * Selects, from candidates sorted best first, the significant ones that align further stretches of
 * the read. Returns these `parts`, with `primary` first, and the `rest`. A candidate from mate
 * rescue is left out of both, unless it is `primary`.
 */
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

/**
 * Whether `hit` aligns a different stretch of the read than the existing parts. If it mostly
 * overlaps one, both must have `MIN_OWN_BASES` outside the overlap.
 */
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
 * Whether the read really continues at this locus. Sequence that the reference lacks, such as
 * another strain's mobile element, often aligns to a repeat or a distant paralog. A part therefore
 * needs three of four kinds of evidence: a breakpoint shared with another part, a similar error
 * rate, sufficient length, and a unique or nearby locus.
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
  // The read continues across an origin, or into another contig.
  if (isAtEnd(hit, reference) && joined.some((part) => isAtEnd(part.hit, reference))) return true;
  const hasSimilarErrorRate =
    errorRateOf(candidate) <= 2 * errorRateOf(parts[0]) + ERROR_RATE_MARGIN;
  const isLong = querySpan(hit) >= Math.min(MIN_LONG_PART, MIN_LONG_SHARE * readLength);
  const isRepeat = (): boolean =>
    candidates.some((other) =>
      other.bits > candidate.bits - AMBIGUOUS_BITS && isRival(other, candidate) &&
      !parts.includes(other)
    );
  if (hasSimilarErrorRate && joined.length > 0) {
    return isLong || joined.some((part) => areNearby(part.hit, hit)) || !isRepeat();
  }
  return isLong && (hasSimilarErrorRate || joined.length > 0) && !isRepeat();
}

/**
 * Whether a hit lies within `MIN_OWN_BASES` of an end of its reference sequence. A read may
 * continue from there across an origin, or into another contig.
 */
function isAtEnd({ reference, start, end }: Hit, { lengths }: ReferenceTable): boolean {
  return start <= MIN_OWN_BASES || end > lengths[reference] - MIN_OWN_BASES;
}

/** Whether two parts are close enough on the reference to be a local inversion or duplication. */
function areNearby(a: Hit, b: Hit): boolean {
  return a.reference === b.reference && a.start < b.end + MAX_NEARBY_DISTANCE &&
    b.start < a.end + MAX_NEARBY_DISTANCE;
}
