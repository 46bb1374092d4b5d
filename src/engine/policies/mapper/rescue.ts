import { emptyList } from "../../../model/few.ts";
import type { Hit } from "../../../model/hit.ts";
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

/** Rescue is tried beside this many candidates of a read, if they are this close to its best. */
const MAX_MATE_CANDIDATES = 16;
const MATE_MARGIN_BITS = 20;
/** A hit that any random read would have says nothing of where its mate is. */
const MAX_MATE_EVALUE = 1;
/** Bounds read length x window, which only an absurd insert size would exceed. */
const MAX_CELLS = 2 ** 24;

/**
 * Aligns a read beside those of its mate's best candidates that none of its `own` fits. `mateCandidates` has
 * the best first, and is of mate `mate`.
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
