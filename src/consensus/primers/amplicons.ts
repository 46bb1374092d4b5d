/**
 * Pairs the primer sites on a draft (the working sequence of a genome) into amplicons.
 *
 * The amplicons serve to report those that failed, and to recognize stray PCR products.
 */

import { median } from "../../model/util/median.ts";
import { type Interval, mergeIntervals } from "../sequence.ts";
import type { PrimerSite } from "./primer.ts";

export interface DraftAmplicon extends Interval {
  readonly name: string;
  /** The part between its primers. */
  readonly insert: Interval;
}

/** The sites of an amplicon's forward and reverse primers. */
type SitePair = readonly [left: Interval, right: Interval];

/** Alternative primers of one amplicon bind within this many bases of each other. */
const MAX_ALTERNATIVE_DISTANCE = 200;
/**
 * A pair costs the log of its length's ratio to the usual one, but never as much as leaving both
 * sites unpaired.
 */
const COST = { unpairedSite: 0.5, worstPair: 0.9 };

/**
 * The amplicons in order. Primers are paired by name if the names state an amplicon, and otherwise
 * by position. An amplicon without a name takes its number in that order.
 */
export function pairPrimers(sites: readonly PrimerSite[]): DraftAmplicon[] {
  const groups = Map.groupBy(sites, ({ primer }) => primer.amplicon);
  const amplicons = [...groups].flatMap(([name, own]) => {
    const pairs = name !== undefined && isOneAmplicon(own)
      ? pairByPosition(own, MAX_ALTERNATIVE_DISTANCE)
      : pairByPosition(own, 0);
    // One name stands for several amplicons in a repeat, and in `amp_F1`, `amp_R1`, `amp_F2` and so
    // on.
    return pairs.map(([left, right], index) => ({
      name: name && pairs.length > 1 ? `${name}_${index + 1}` : name,
      start: left.start,
      end: right.end,
      insert: { start: left.end, end: right.start },
    }));
  });
  return amplicons.sort((a, b) => a.start - b.start).map((amplicon, index) => ({
    ...amplicon,
    name: amplicon.name ?? `${index + 1}`,
  }));
}

/**
 * The median depth of an amplicon's insert, where no other amplicon overlaps it if there is such a
 * part. The reads of a neighbour would otherwise hide that it has failed.
 */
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

/** Whether all forward sites come before all reverse sites. The sites are in order. */
function isOneAmplicon(sites: readonly PrimerSite[]): boolean {
  return sites.findLastIndex(({ isReverse }) => !isReverse) <
    sites.findIndex(({ isReverse }) => isReverse);
}

/**
 * Pairs sites so that the amplicons are in order and of similar length. A primer that was not found
 * then costs one amplicon, and does not shift the others. Sites of one direction within `slack`
 * bases of each other are alternative primers. The usual length is estimated both for separate and
 * for tiled amplicons, and the cheaper pairing wins.
 */
function pairByPosition(sites: readonly PrimerSite[], slack: number): SitePair[] {
  const [forward, reverse] = [false, true].map((isReverse) =>
    mergeIntervals(sites.filter((site) => site.isReverse === isReverse), slack)
  );
  // A separate amplicon ends at the first reverse site after its start, and a tiled one at the
  // first after the start of the next.
  const [separate, tiled] = [0, 1].map((ahead) => {
    const lengths = forward.flatMap(({ start }, index) => {
      const right = reverse.find((site) => site.start > forward[index + ahead]?.end);
      return right ? right.end - start : [];
    });
    return lengths.length > 0
      ? pairInOrder(forward, reverse, median(lengths))
      : { pairs: [], cost: Infinity };
  });
  return (tiled.cost < separate.cost ? tiled : separate).pairs;
}

/** The cheapest pairing that keeps the order of both lists, by dynamic programming. */
function pairInOrder(
  forward: readonly Interval[],
  reverse: readonly Interval[],
  usualLength: number,
): { pairs: SitePair[]; cost: number } {
  // costs[i][j] is for the sites from forward[i] and reverse[j] on, relative to pairing none of
  // them.
  const costs = Array.from(
    { length: forward.length + 1 },
    () => new Float64Array(reverse.length + 1),
  );
  const costIfPaired = (i: number, j: number): number => {
    if (reverse[j].start <= forward[i].end) return Infinity;
    const deviation = Math.abs(Math.log((reverse[j].end - forward[i].start) / usualLength));
    return Math.min(deviation, COST.worstPair) - 2 * COST.unpairedSite + costs[i + 1][j + 1];
  };
  for (let i = forward.length - 1; i >= 0; i--) {
    for (let j = reverse.length - 1; j >= 0; j--) {
      costs[i][j] = Math.min(costIfPaired(i, j), costs[i + 1][j], costs[i][j + 1]);
    }
  }
  const pairs: SitePair[] = [];
  for (let i = 0, j = 0; i < forward.length && j < reverse.length;) {
    if (costs[i][j] === costs[i + 1][j]) i++;
    else if (costs[i][j] === costIfPaired(i, j)) pairs.push([forward[i++], reverse[j++]]);
    else j++;
  }
  return { pairs, cost: costs[0][0] };
}
