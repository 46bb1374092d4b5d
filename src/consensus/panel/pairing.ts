/**
 * Aligns two drafts (working sequences of genomes) with each other, so that they can be compared.
 *
 * The result is used to merge the drafts of one virus and to phase those of two strains. A
 * placement is the alignment of a read to a draft.
 */

import { Aligner } from "../alignment/aligner.ts";
import { coordinateMap } from "../alignment/coordinate_map.ts";
import type { Draft } from "../draft.ts";
import type { Placement } from "../reads/fragment.ts";
import { reverseComplementOf } from "../sequence.ts";

/** A draft, and which of its positions have enough reads. */
export interface CoveredDraft {
  readonly draft: Draft;
  readonly placements: readonly Placement[];
  readonly isCovered: Uint8Array;
  aligner?: Aligner;
}

/**
 * A draft oriented like a second one. `map` gives each base's position on the second, or
 * `INSERTED`.
 */
export interface Pairing {
  readonly bases: Uint8Array;
  readonly isCovered: Uint8Array;
  readonly isReverse: boolean;
  readonly map: Int32Array;
}

/**
 * Aligns `own` to `target`. Undefined if they have no match. The index of `target` is built on
 * first use, and cached in `target.aligner`.
 */
export function pairDrafts(own: CoveredDraft, target: CoveredDraft): Pairing | undefined {
  const alignment = (target.aligner ??= new Aligner([target.draft.bases])).alignCollinear(
    own.draft.bases,
  );
  if (alignment === undefined) return;
  const { isReverse } = alignment;
  const bases = isReverse ? reverseComplementOf(own.draft.bases) : own.draft.bases;
  const isCovered = isReverse ? own.isCovered.toReversed() : own.isCovered;
  return { bases, isCovered, isReverse, map: coordinateMap(bases, target.draft.bases, alignment) };
}
