/**
 * Mate rescue: aligning a read in the window where its mate's alignment predicts it.
 *
 * This recovers reads that the search missed because they are too diverged or repetitive. A hit is
 * an alignment, a candidate is a hit with its scores, and `library` models the orientation and
 * insert size: its `fit` is above 0 for a concordant pair.
 */

import { emptyList } from "../../../model/util/few.ts";
import type { Hit } from "../../../model/sam/hit.ts";
import type { ReadAligner } from "../../alignment/whole/read_aligner.ts";
import type { ReferenceTable } from "../../reference/reference_table.ts";
import type { Candidate } from "./candidates.ts";
import type { Library } from "./library.ts";
import { partnerSearch } from "./partners.ts";

export interface RescueOptions {
  readonly reference: ReferenceTable;
  readonly library: Library;
  readonly aligner: ReadAligner;
}

/** Rescue is tried next to at most this many of the mate's alignments, which bounds its cost. */
const MAX_MATE_CANDIDATES = 16;
/**
 * An alignment further below the mate's best loses even to a discordant pair, which costs 20 bits.
 */
const MATE_MARGIN_BITS = 20;
/** A hit that any random read would have does not predict where the other mate is. */
const MAX_MATE_EVALUE = 1;
/** The limit on read length times window length. Only an implausible insert size exceeds it. */
const MAX_CELLS = 2 ** 24;

/**
 * Aligns `read` next to each of its mate's best candidates that is not concordant with any of the
 * read's `own`, and returns the new concordant hits. `mateCandidates` belong to mate number `mate`,
 * and must be sorted best first.
 */
export function rescueMate(
  read: Uint8Array,
  own: readonly Candidate[],
  mateCandidates: readonly Candidate[],
  mate: number,
  options: RescueOptions,
): Hit[] {
  const { library } = options;
  const partnersOf = partnerSearch(own, library);
  const found: Hit[] = emptyList();
  for (const { hit: mateHit, bits, evalue } of mateCandidates.slice(0, MAX_MATE_CANDIDATES)) {
    if (bits < mateCandidates[0].bits - MATE_MARGIN_BITS) break;
    if (evalue > MAX_MATE_EVALUE) continue;
    const fits = (hit: Hit): boolean => library.fit(mateHit, mate, hit) > 0;
    if (partnersOf(mateHit, mate).some(({ hit }) => fits(hit)) || found.some(fits)) continue;
    const hit = alignBeside(read, mateHit, mate, options);
    if (hit && fits(hit)) found.push(hit);
  }
  return found;
}

/**
 * Aligns `read` in the window that the library predicts from `mateHit`. On a circular sequence, the
 * window is shifted by whole circumferences so that it can span the origin.
 */
function alignBeside(
  read: Uint8Array,
  mateHit: Hit,
  mate: number,
  { reference, library, aligner }: RescueOptions,
): Hit | undefined {
  const { reverse, low, high } = library.mateRange(mateHit, mate);
  let [start, end] = reverse ? [low - read.length, high] : [low, high + read.length];
  const turn = reference.circumferenceOf(mateHit.reference);
  if (turn > 0) {
    const shift = turn * Math.ceil((read.length - start) / turn);
    [start, end] = [start + shift, Math.min(end, start + turn + read.length) + shift];
  } else [start, end] = [Math.max(1, start), Math.min(end, reference.lengths[mateHit.reference])];
  if (end < start || read.length * (end - start + 1) > MAX_CELLS) return;
  return aligner.alignWithin(read, mateHit.reference, reverse, start, end);
}
