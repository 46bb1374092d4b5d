/** Pairs the primer sites of a draft into amplicons. */

import { type Interval, median, mergeIntervals } from "../sequence.ts";
import type { PrimerSite } from "./primer.ts";
import { parsePrimerName } from "./primer_file.ts";

export interface DraftAmplicon extends Interval {
  readonly name: string;
  /** The part between its primers. */
  readonly insert: Interval;
}

/** The amplicons in order: by the primers' names if those tell, and otherwise by their positions. */
export function pairPrimers(sites: readonly PrimerSite[]): DraftAmplicon[] {
  const nameOf = ({ primer }: PrimerSite): string | undefined =>
    parsePrimerName(primer.name)?.amplicon;
  const named = [...Map.groupBy(sites, nameOf)].flatMap(([name, own]) =>
    name ? pairByPosition(own, name) : []
  );
  const amplicons = named.length > 0 ? named : pairByPosition(sites, undefined);
  return amplicons.sort((a, b) => a.start - b.start);
}

/** The median depth of an amplicon's insert, where no other amplicon overlaps it if there is such a part. */
export function ampliconDepth(
  amplicon: DraftAmplicon,
  all: readonly DraftAmplicon[],
  depths: Float32Array,
): number {
  const { start, end } = amplicon.insert;
  const others = all.filter((other) =>
    other !== amplicon && other.end > start && other.start < end
  );
  const own = depths.subarray(start, end);
  const unique = own.filter((_, i) =>
    others.every(({ insert }) => start + i < insert.start || start + i >= insert.end)
  );
  return median(unique.length > 0 ? unique : own);
}

/**
 * Each forward site takes the first free reverse site after it, which is how tiled amplicons overlap.
 * Overlapping sites of one direction are alternative primers, and so are all that share a `name`.
 */
function pairByPosition(sites: readonly PrimerSite[], name: string | undefined): DraftAmplicon[] {
  const [forward, reverse] = [false, true].map((isReverse) =>
    mergeIntervals(
      sites.filter((site) => site.isReverse === isReverse),
      name === undefined ? 0 : MAX_ALTERNATIVE_DISTANCE,
    )
  );
  const amplicons: DraftAmplicon[] = [];
  for (const left of forward) {
    const index = reverse.findIndex(({ start }) => start > left.end);
    if (index < 0) break;
    const [right] = reverse.splice(index, 1);
    amplicons.push({
      name: name ?? `${amplicons.length + 1}`,
      start: left.start,
      end: right.end,
      insert: { start: left.end, end: right.start },
    });
  }
  return amplicons;
}

/** Sites of one name that are further apart are copies of a repeat. */
const MAX_ALTERNATIVE_DISTANCE = 200;
