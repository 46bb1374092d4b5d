/**
 * Decides which part of each placement (a read's chosen alignment to a draft) is evidence of the
 * sample's bases. Primers are excluded, and so are the bases next to a soft clip, which may have
 * aligned by chance.
 *
 * A draft is the working sequence of a genome. Its `referenceSpan` is the part that corresponds to
 * the reference, and the rest is extension. A fragment is a read or read pair. Left and right are
 * along the draft, and a placement aligns the read's bases from `queryStart` to `queryEnd`.
 */

import { codeOf, DELETION, INSERTION, lengthOf, MATCH } from "../../model/sam/cigar.ts";
import { N } from "../../model/sequence/nucleotides.ts";
import { SCORING } from "../alignment/scoring.ts";
import { primerAtEnd } from "../../model/sam/primer_sites.ts";
import type { PrimerSite } from "../primers/primer.ts";
import { pairPrimers } from "../primers/amplicons.ts";
import { overlapLength } from "../sequence.ts";
import { arePaired, type Placement } from "./fragment.ts";

/**
 * An alignment can run a few bases past a junction or into an adapter by chance. So, next to a
 * clip, the bases that add up to this score are not evidence. All reads of an amplicon run into the
 * same adapter, so the score must be too high for chance at every amplicon end of a scheme.
 */
const DOUBTFUL_SCORE = 20;
/**
 * The most bases excluded next to a clip. On a distant reference, the score alone would exclude
 * many more.
 */
const MAX_DOUBTFUL_BASES = 24;
/** A clip of up to this many bases is a mismatch near the end of the read. */
export const MAX_MISMATCH_CLIP = 4;

/**
 * A single read with so long a clip has an adapter, and may align this far past its primer by
 * chance.
 */
const BARCODE = { minClip: 20, maxOverrun: 60 };
/** A shorter deletion cannot skip a primer and the end of the amplicon before it. */
const MIN_JUMP_BASES = 40;

/**
 * Sets `evidenceStart`, `evidenceEnd` and the primer flags of the placements of one fragment. The
 * pileup counts only the positions in that range. The range is empty for a read of a stray PCR
 * product.
 */
export function markEvidence(placements: readonly Placement[]): void {
  for (const placement of placements) {
    const { draft, start, end } = placement;
    placement.evidenceStart = evidenceBoundary(placement, false);
    placement.evidenceEnd = evidenceBoundary(placement, true);
    if (draft.primerSites.length === 0) continue;
    const mate = placements.find((other) =>
      arePaired(placement, other) && overlapLength(placement, other) > 0
    ) ?? placement;
    // Where an overlapping mate goes further, an unclipped end is only where sequencing stopped.
    const left = primerOf(
      mate.start < start && !isClipped(placement, false) ? mate : placement,
      false,
    );
    const right = primerOf(mate.end > end && !isClipped(placement, true) ? mate : placement, true);
    if (left && left.end > start) {
      placement.hasLeftPrimer = true;
      placement.evidenceStart = Math.max(placement.evidenceStart, left.end);
    }
    if (right && right.start < end) {
      placement.hasRightPrimer = true;
      placement.evidenceEnd = Math.min(placement.evidenceEnd, right.start);
    }
    if (left && right && isStrayProduct(placement, left, right)) {
      placement.evidenceEnd = placement.evidenceStart;
    }
  }
}

/** The length of the soft clip at one end. */
function clipOf({ bases, queryStart, queryEnd }: Placement, isRightEnd: boolean): number {
  return isRightEnd ? bases.length - queryEnd : queryStart;
}

/**
 * Whether an end has a soft clip too long to be only a mismatch near the end of the read. Such a
 * clip suggests an adapter or a junction.
 */
export function isClipped(placement: Placement, isRightEnd: boolean): boolean {
  return clipOf(placement, isRightEnd) > MAX_MISMATCH_CLIP;
}

/** Whether an unpaired read has a clip long enough to be an adapter with a barcode. */
function mayHaveBarcode(placement: Placement, isRightEnd: boolean): boolean {
  return placement.fragment.reads.length === 1 && clipOf(placement, isRightEnd) >= BARCODE.minClip;
}

/**
 * The primer in which one end of an alignment lies, if any. An alignment may have run on into a
 * barcode, so for such a read the search also steps inwards, by 12 bases, the distance that
 * `primerAtEnd` itself tolerates.
 */
function primerOf(placement: Placement, isRightEnd: boolean): PrimerSite | undefined {
  const { draft, start, end } = placement;
  const reach = mayHaveBarcode(placement, isRightEnd)
    ? Math.min(BARCODE.maxOverrun, (end - start) / 2)
    : 0;
  for (let inwards = 0; inwards <= reach; inwards += BARCODE.maxOverrun / 5) {
    const site = primerAtEnd(
      draft.primerSites,
      isRightEnd ? end - inwards : start + inwards,
      isRightEnd,
    );
    if (site) return site;
  }
}

/**
 * Whether a read is of a stray PCR product: it has a long deletion, and the primers of two
 * amplicons. Its deletion is then likely an artefact, so none of the read is evidence.
 */
function isStrayProduct({ path, draft }: Placement, left: PrimerSite, right: PrimerSite): boolean {
  return path.some((step) => codeOf(step) === DELETION && lengthOf(step) >= MIN_JUMP_BASES) &&
    !pairPrimers(draft.primerSites).some(({ start, end }) =>
      start <= left.start && right.end <= end
    );
}

/**
 * The alignment score that the bases at one end must add up to before the rest counts as evidence.
 * It grows with the clip there, since a long clip suggests an adapter or a junction, into which the
 * alignment may have run by chance. At an end of the draft it is 0, or a quarter of
 * `DOUBTFUL_SCORE` where a barcode may have aligned to the reference's last bases.
 */
function doubtfulScore(placement: Placement, isRightEnd: boolean): number {
  const { draft: { bases, referenceSpan }, start, end } = placement;
  const clip = clipOf(placement, isRightEnd);
  if (isRightEnd ? end === bases.length : start === 0) {
    // Here every read is clipped. The tip of an extension is the reads' own, but that of the
    // reference is not.
    const isExtension = isRightEnd ? end > referenceSpan.end : start < referenceSpan.start;
    return isExtension || !mayHaveBarcode(placement, isRightEnd) ? 0 : DOUBTFUL_SCORE / 4;
  }
  // A short clip is mostly a cluster of differences near the end of the read.
  return clip <= MAX_MISMATCH_CLIP
    ? 0
    : clip < BARCODE.minClip
    ? DOUBTFUL_SCORE / 2
    : DOUBTFUL_SCORE;
}

/**
 * The boundary on the draft at which an alignment has earned its `doubtfulScore`, going inwards
 * from one end. It lies at most `MAX_DOUBTFUL_BASES` from that end. A gap costs the same at any
 * length, and N in the draft scores nothing.
 */
function evidenceBoundary(placement: Placement, isRightEnd: boolean): number {
  const direction = isRightEnd ? -1 : 1;
  const wanted = doubtfulScore(placement, isRightEnd);
  const { path, bases, draft } = placement;
  let offset = direction > 0 ? placement.queryStart : placement.queryEnd - 1;
  let position = direction > 0 ? placement.start : placement.end - 1;
  let score = 0;
  for (let i = 0; i < path.length && score < wanted; i++) {
    const step = path[direction > 0 ? i : path.length - 1 - i];
    const code = codeOf(step);
    if (code !== MATCH) score -= SCORING.gapOpen + SCORING.gapExtend;
    for (let left = lengthOf(step); left > 0 && score < wanted; left--) {
      if (code === MATCH && draft.bases[position] !== N) {
        score += bases[offset] === draft.bases[position] ? SCORING.match : -SCORING.mismatch;
      }
      if (code !== DELETION) offset += direction;
      if (code !== INSERTION) position += direction;
    }
  }
  return isRightEnd
    ? Math.max(position + 1, placement.end - MAX_DOUBTFUL_BASES)
    : Math.min(position, placement.start + MAX_DOUBTFUL_BASES);
}
