import { Aligner } from "../alignment/aligner.ts";
import type { Panel } from "../inputs.ts";
import type { PanelSketch } from "./panel_sketch.ts";
import { countMarked } from "./screen_panel.ts";

export interface Nearest {
  readonly reference: number;
  /** Whether the sequence lies on its other strand. */
  readonly isReverse: boolean;
}

/** The references that share most k-mers with a sequence are aligned, up to this many and this much. */
const ALIGNED = { minSequences: 5, bases: 1_000_000 };

/**
 * The reference that aligns best to a finished sequence, other than those that are `taken`.
 * `current` is the one that the sequence started from.
 */
export function nearestReference(
  letters: Uint8Array,
  current: number,
  taken: ReadonlySet<number>,
  panel: Panel,
  sketch: PanelSketch,
): Nearest {
  const { names, lengths } = panel.table;
  const counts = new Uint32Array(sketch.slotCount);
  sketch.count(letters, 0, letters.length, counts);
  const byName = (a: number, b: number): number => names[a] < names[b] ? -1 : 1;
  const shared = names.map((_, index) =>
    taken.has(index) ? 0 : countMarked(sketch.slotsOf(index), counts)
  );
  let room = ALIGNED.bases;
  const candidates = [...names.keys()].filter((index) => shared[index] > 0)
    .sort((a, b) => shared[b] - shared[a] || byName(a, b))
    .filter((index, rank) => (room -= lengths[index]) >= 0 || rank < ALIGNED.minSequences);
  const aligner = new Aligner([letters]);
  const [best] = [...new Set([current, ...candidates])]
    .map((reference) => ({ reference, alignment: aligner.alignCollinear(panel.bases(reference)) }))
    .sort((a, b) =>
      (b.alignment?.score ?? 0) - (a.alignment?.score ?? 0) || byName(a.reference, b.reference)
    );
  return { reference: best.reference, isReverse: best.alignment?.isReverse ?? false };
}
