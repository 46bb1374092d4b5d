import type { Hit } from "../../../model/hit.ts";
import type { InsertSize } from "../../../model/insert_size.ts";
import type { Aligner } from "../../alignment/whole/aligner.ts";
import type { ReferenceTable } from "../../reference/reference_table.ts";
import { mateRange, pairFit } from "./pair_fit.ts";
import { partnerSearch } from "./partners.ts";
import type { Place } from "./places.ts";

export interface RescueOptions {
  readonly reference: ReferenceTable;
  readonly insertSize: InsertSize;
  readonly aligner: Aligner;
}

/** Rescue is tried beside this many places of a read, if they are this close to its best. */
const MAX_ANCHORS = 16;
const ANCHOR_BITS = 20;
/** A place that any read would have by chance says nothing of where its mate is. */
const MAX_ANCHOR_CHANCE = 1;
/** Larger windows come only from an insert size that says nothing. */
const MAX_CELLS = 2 ** 24;

/**
 * Aligns a read beside those of its mate's best places that none of its `own` fits. `anchors` has
 * the best first, and is of mate `anchorMate`.
 */
export function rescueMate(
  read: Uint8Array,
  own: readonly Place[],
  anchors: readonly Place[],
  anchorMate: number,
  options: RescueOptions,
): Hit[] {
  const partnersOf = partnerSearch(own, options.insertSize);
  const found: Hit[] = [];
  for (const { hit: anchor, bits, chance } of anchors.slice(0, MAX_ANCHORS)) {
    if (bits < anchors[0].bits - ANCHOR_BITS) break;
    if (chance > MAX_ANCHOR_CHANCE) continue;
    const fits = (hit: Hit): boolean => pairFit(anchor, anchorMate, hit, options.insertSize) > 0;
    if (partnersOf(anchor, anchorMate).some(({ hit }) => fits(hit)) || found.some(fits)) continue;
    const hit = alignBeside(read, anchor, anchorMate, options);
    if (hit && fits(hit)) found.push(hit);
  }
  return found;
}

function alignBeside(
  read: Uint8Array,
  anchor: Hit,
  anchorMate: number,
  { reference, insertSize, aligner }: RescueOptions,
): Hit | undefined {
  const { reverse, low, high } = mateRange(anchor, anchorMate, insertSize);
  const start = Math.max(1, reverse ? low - read.length : low);
  const end = Math.min(reference.lengths[anchor.reference], reverse ? high : high + read.length);
  if (end < start || read.length * (end - start + 1) > MAX_CELLS) return;
  return aligner.alignWithin(read, anchor.reference, reverse, start, end);
}
