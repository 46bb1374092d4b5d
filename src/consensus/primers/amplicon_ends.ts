/**
 * Recognizes amplicons by their fragments, which end at a few positions instead of everywhere.
 *
 * `consensus` uses this to warn of missing or wrong primers, and to keep fragments with the same
 * ends from being taken for PCR duplicates. A fragment is a read or read pair, and its placements
 * are its alignments.
 */

import type { Draft } from "../draft.ts";
import { arePaired, type Fragment } from "../reads/fragment.ts";
import { primerAtEnd } from "../../model/sam/primer_sites.ts";

export interface AmpliconEnds {
  /** Whether most fragments start and end where many others do. */
  readonly isAmplicons: boolean;
  /** Of such shared ends, the share that lies in no primer site. */
  readonly unexplainedShare: number;
}

/** Noisy reads of one amplicon end within this many bases of each other. */
const SPREAD = 4;
/** An end is shared if so many fragments have it, and this share of those that cover the place. */
const SHARED_END = { fragments: 5, shareOfDepth: 0.25 };

/**
 * Measures whether the fragments look like amplicons, and how many of their shared ends the primer
 * sites on the drafts (the working sequences) fail to explain. They do if over half of the aligned
 * fragments have both ends shared. `primerAtEnd` finds the primer in which a left (false) or right
 * (true) end lies.
 */
export function measureAmpliconEnds(
  drafts: readonly Draft[],
  fragments: readonly Fragment[],
): AmpliconEnds {
  const extents = fragments.flatMap(({ placements }) => {
    const [first] = placements;
    if (first === undefined) return [];
    const mate = placements.find((other) => arePaired(first, other)) ?? first;
    // The 3' end of a single read may be where sequencing stopped, but then its 5' end is shared
    // too.
    return {
      draft: first.draft,
      start: Math.min(first.start, mate.start),
      end: Math.max(first.end, mate.end),
    };
  });
  let [amplicons, sharedEnds, unexplained] = [0, 0, 0];
  for (const draft of drafts) {
    const own = extents.filter((extent) => extent.draft === draft);
    const [starts, ends, depths] = [0, 1, 2].map(() => new Int32Array(draft.bases.length + 1));
    for (const { start, end } of own) {
      starts[start]++;
      ends[end]++;
    }
    for (let i = 0, depth = 0; i < depths.length; i++) depths[i] = depth += starts[i] - ends[i];
    const isShared = (counts: Int32Array, position: number, inside: number): boolean => {
      let count = 0;
      for (let at = position - SPREAD; at <= position + SPREAD; at++) count += counts[at] ?? 0;
      return count >= Math.max(SHARED_END.fragments, SHARED_END.shareOfDepth * depths[inside]);
    };
    for (const { start, end } of own) {
      if (!isShared(starts, start, start) || !isShared(ends, end, end - 1)) continue;
      amplicons++;
      sharedEnds += 2;
      if (!primerAtEnd(draft.primerSites, start, false)) unexplained++;
      if (!primerAtEnd(draft.primerSites, end, true)) unexplained++;
    }
  }
  return {
    isAmplicons: 2 * amplicons > extents.length,
    unexplainedShare: unexplained / (sharedEnds || 1),
  };
}
