/**
 * Phases the drafts (working sequences) of two strains. A crossover is a point after which each
 * draft has the other strain's sequence. A pairing is the alignment of one draft to the other.
 *
 * The pairing's `map` gives each base of `own` its position on `target`. A fragment is a read or
 * read pair, and a placement is one of its alignments. A `Side` views a draft forward or
 * reverse-complemented.
 */

import { COMPLEMENT } from "../../model/sequence/nucleotides.ts";
import { INSERTED } from "../alignment/coordinate_map.ts";
import type { Edit } from "../draft.ts";
import { type Fragment, MIN_QUALITY, OffsetCursor } from "../reads/fragment.ts";
import { firstEndingAfter, type Interval, runsWhere } from "../sequence.ts";
import { Side } from "../structure/side.ts";
import type { CoveredDraft, Pairing } from "./pairing.ts";

/** A position at which the two drafts differ. `own` is on the strand of the pairing. */
interface Site {
  readonly own: number;
  readonly target: number;
}

/** A crossover needs this many times more fragments than contradict it. */
const MIN_RATIO = 2;

/**
 * Where each strain is locally nearer to the other's reference, the two drafts exchange their
 * reads. Fragments that cover two differing sites then have the base of one draft at the first and
 * of the other at the second. Returns the edits of `own` and of `target` that exchange such
 * stretches back.
 */
export function uncross(
  own: CoveredDraft,
  pairing: Pairing,
  target: CoveredDraft,
  minDepth: number,
): [Edit[], Edit[]] {
  const { bases, isCovered, map } = pairing;
  const sites: Site[] = [];
  map.forEach((at, i) => {
    if (
      at !== INSERTED && isCovered[i] && target.isCovered[at] && bases[i] !== target.draft.bases[at]
    ) sites.push({ own: i, target: at });
  });
  const side = new Side(own.draft, pairing.isReverse);
  /** For each fragment and site, whether it has the base of `own`, or else that of `target`. */
  const seen = new Map<Fragment, Map<number, boolean>>();
  const observe = (
    { placements }: CoveredDraft,
    view: Side,
    positionOf: (site: Site) => number,
  ): void => {
    const columns = sites.map((site, index) => ({
      ...view.interval({ start: positionOf(site), end: positionOf(site) + 1 }),
      index,
    }))
      .sort((a, b) => a.start - b.start);
    for (const placement of placements) {
      const cursor = new OffsetCursor(placement);
      for (
        let i = firstEndingAfter(columns, placement.start);
        columns[i]?.end <= placement.end;
        i++
      ) {
        const { start, index } = columns[i];
        const offset = cursor.offsetAt(start, true);
        const base = view.isReverse ? COMPLEMENT[placement.bases[offset]] : placement.bases[offset];
        const isOwn = base === bases[sites[index].own];
        if (
          placement.qualities[offset] < MIN_QUALITY ||
          !isOwn && base !== target.draft.bases[sites[index].target]
        ) continue;
        seen.set(placement.fragment, (seen.get(placement.fragment) ?? new Map()).set(index, isOwn));
      }
    }
  };
  observe(own, side, (site) => site.own);
  observe(target, new Side(target.draft, false), (site) => site.target);

  const swapped = swappedSites(sites.length, seen.values(), minDepth);
  const spanOf = ({ start, end }: Interval, key: keyof Site): Interval => ({
    start: sites[start][key],
    end: sites[end - 1][key] + 1,
  });
  const stretches = swapped.map((run) => [spanOf(run, "own"), spanOf(run, "target")]);
  return [
    stretches.flatMap(([here, there]) =>
      side.edits(here, target.draft.bases.subarray(there.start, there.end))
    ),
    stretches.flatMap(([here, there]) =>
      target.draft.editFor(there, bases.subarray(here.start, here.end)) ?? []
    ),
  ];
}

/**
 * The runs of sites that are out of phase with the majority. Each map is one fragment, and says for
 * each site that it covers whether it has the base of the first draft. The phase flips between
 * adjacent sites where at least `minDepth` fragments, and `MIN_RATIO` times as many as stay in
 * phase, change drafts.
 */
function swappedSites(
  count: number,
  fragments: Iterable<ReadonlyMap<number, boolean>>,
  minDepth: number,
): Interval[] {
  const [inPhase, crossed] = [new Int32Array(count), new Int32Array(count)];
  for (const alleles of fragments) {
    for (const [index, isOwn] of alleles) {
      const before = alleles.get(index - 1);
      if (before !== undefined) (before === isOwn ? inPhase : crossed)[index]++;
    }
  }
  // No fragment links the sites on the two sides of a gap, so each block is phased alone.
  const starts = [...inPhase.keys()].filter((index) => inPhase[index] + crossed[index] < minDepth);
  return starts.flatMap((first, block) => {
    let phase = 0;
    const phases = inPhase.slice(first, starts[block + 1]).map((agreeing, i) =>
      phase ^= Number(crossed[first + i] >= Math.max(minDepth, MIN_RATIO * agreeing))
    );
    const minority = Number(2 * phases.reduce((sum, one) => sum + one, 0) <= phases.length);
    return runsWhere(phases.length, (i) => phases[i] === minority)
      .map(({ start, end }) => ({ start: first + start, end: first + end }));
  });
}
