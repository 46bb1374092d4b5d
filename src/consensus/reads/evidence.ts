/** Which part of each alignment is evidence of the sample's bases. */

import { codeOf, DELETION, INSERTION, lengthOf, MATCH } from "../../model/cigar.ts";
import { N } from "../../model/nucleotides.ts";
import { SCORING } from "../alignment/scoring.ts";
import { primerAtEnd } from "../../model/primer_sites.ts";
import type { PrimerSite } from "../primers/primer.ts";
import { arePaired, type Placement } from "./fragment.ts";

/**
 * An alignment can run a few bases past a junction or into an adapter by chance. So the stretch that
 * earns this score, next to a clip, is not evidence. Chance gives more about once in a thousand.
 */
const DOUBTFUL_SCORE = 10;
/** A clip of up to this many bases is a mismatch near the end of the read. */
export const MAX_MISMATCH_CLIP = 4;

/** Narrows the evidence of the placements of one fragment, by their clips and by primers. */
export function markEvidence(placements: readonly Placement[]): void {
  for (const placement of placements) {
    const { draft, start, end, bases, queryStart, queryEnd } = placement;
    if (queryStart > MAX_MISMATCH_CLIP && start > 0) {
      placement.evidenceStart = start + doubtfulLength(placement, 1);
    }
    if (bases.length - queryEnd > MAX_MISMATCH_CLIP && end < draft.bases.length) {
      placement.evidenceEnd = end - doubtfulLength(placement, -1);
    }
  }
  const primers = placements.map((placement) => primersAround(placement, placements));
  placements.forEach((placement, index) => {
    const [left, right] = primers[index];
    if (left && left.end > placement.start) {
      placement.hasLeftPrimer = true;
      placement.evidenceStart = Math.max(placement.evidenceStart, left.end);
    }
    if (right && right.start < placement.end) {
      placement.hasRightPrimer = true;
      placement.evidenceEnd = Math.min(placement.evidenceEnd, right.start);
    }
  });
}

/** The primers at the two ends of the fragment. The inner end of a mate is not one of those. */
function primersAround(
  placement: Placement,
  placements: readonly Placement[],
): (PrimerSite | undefined)[] {
  const sites = placement.draft.primerSites;
  if (sites.length === 0) return [];
  const mate = placements.find((other) => arePaired(placement, other)) ?? placement;
  const left = mate.start < placement.start ? mate : placement;
  const right = mate.end > placement.end ? mate : placement;
  // An alignment that has run far into a barcode by chance starts its evidence near the primer.
  return [
    primerAtEnd(sites, left.start, false) ?? primerAtEnd(sites, left.evidenceStart, false),
    primerAtEnd(sites, right.end, true) ?? primerAtEnd(sites, right.evidenceEnd, true),
  ];
}

/** The positions of the draft that it takes to earn `DOUBTFUL_SCORE`, going inwards from one end. */
function doubtfulLength(placement: Placement, direction: 1 | -1): number {
  const { path, bases, draft } = placement;
  let offset = direction > 0 ? placement.queryStart : placement.queryEnd - 1;
  const first = direction > 0 ? placement.start : placement.end - 1;
  let [position, score] = [first, 0];
  for (let i = 0; i < path.length && score < DOUBTFUL_SCORE; i++) {
    const step = path[direction > 0 ? i : path.length - 1 - i];
    const code = codeOf(step);
    if (code !== MATCH) score -= SCORING.gapOpen + SCORING.gapExtend;
    for (let left = lengthOf(step); left > 0 && score < DOUBTFUL_SCORE; left--) {
      if (code === MATCH && draft.bases[position] !== N) {
        score += bases[offset] === draft.bases[position] ? SCORING.match : -SCORING.mismatch;
      }
      if (code !== DELETION) offset += direction;
      if (code !== INSERTION) position += direction;
    }
  }
  return Math.abs(position - first);
}
