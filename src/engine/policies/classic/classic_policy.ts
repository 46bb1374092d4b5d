/**
 * The classic policy: the rules of the original Blast2Bam for choosing which hits (HSPs with a
 * CIGAR) of a read or pair become SAM records. A side is one mate's hit with the scores that rank
 * it, a candidate is one side for each mate, and a placement describes one record to write.
 * `combineMates` offers the pairings that are within the length limit to a `Ranking`, which orders
 * them by summed e-value and then bit score, and returns their number.
 */

import { templateLength } from "../../../model/sam/hit.ts";
import { MAX_MAPQ, type Placement, type Policy } from "../policy.ts";
import { combineMates } from "./combine_mates.ts";
import {
  type CandidatePair,
  compareSides,
  NO_SIDE,
  Ranking,
  type Side,
  sidesOf,
  UNMAPPED_SIDE,
} from "./ranking.ts";

export interface ClassicOptions {
  /**
   * The maximum template length, or 0 for none. The default is 3 times the longer reference span.
   */
  readonly maxTemplateLength?: number;
  /** @default {Infinity} */
  readonly maxSecondary?: number;
}

type Sides = [firsts: Side[], seconds: Side[]];

/**
 * Blast2Bam's published rules. Every HSP of a single read is a candidate. For a pair, so is every
 * combination of the mates' HSPs on one reference sequence within the maximum template length; on a
 * sequence that only one mate hits, each HSP is a candidate with the other mate unmapped. The best
 * candidate gives the primary records, and the others are secondary.
 */
export function classicPolicy(options: ClassicOptions): Policy {
  const { maxTemplateLength, maxSecondary = Infinity } = options;
  const maxLength = maxTemplateLength === 0 ? Infinity : maxTemplateLength;

  return ({ reads }) => {
    const ranking = new Ranking(maxSecondary + 1);
    const isPaired = reads.length === 2;
    const absent = isPaired ? UNMAPPED_SIDE : NO_SIDE;
    const groups = groupByReference([
      sidesOf(reads[0].hits),
      sidesOf(isPaired ? reads[1].hits : []),
    ]);
    let lone = 0;
    let combined = 0;
    let possible = 0;
    for (const [firsts, seconds] of groups) {
      if (firsts.length > 0 && seconds.length > 0) {
        combined += combineMates(firsts, seconds, maxLength, ranking);
        possible += firsts.length * seconds.length;
      } else {
        for (const first of firsts) ranking.offer(first, absent);
        for (const second of seconds) ranking.offer(absent, second);
        lone += firsts.length + seconds.length;
      }
    }
    const candidates = ranking.best();
    return {
      placements: placementsOf(candidates.length ? candidates : [[absent, absent]], reads.length),
      distantCombinations: possible - combined,
      droppedLength: possible > 0 && combined === 0 ? lengthOfBest(groups) : undefined,
      surplusSecondaries: lone + combined - candidates.length,
    };
  };
}

/**
 * Groups the two mates' hits by reference sequence. If there is nothing to pair, one group will do.
 */
function groupByReference(mates: Sides): Sides[] {
  const [firsts, seconds] = mates;
  if (firsts.length === 0 || seconds.length === 0) return [mates];
  const isWithFirst = (side: Side): boolean => side.hit!.reference === firsts[0].hit!.reference;
  if (firsts.every(isWithFirst) && seconds.every(isWithFirst)) return [mates];
  const groups = new Map<number, Sides>();
  mates.forEach((sides, mate) => {
    for (const side of sides) {
      const { reference } = side.hit!;
      if (!groups.has(reference)) groups.set(reference, [[], []]);
      groups.get(reference)![mate].push(side);
    }
  });
  return [...groups.values()];
}

/** The template length of the best combination, for the warning about pairs that were dropped. */
function lengthOfBest(groups: readonly Sides[]): number {
  const ranking = new Ranking(1);
  const best = (sides: Side[]): Side => sides.reduce((a, b) => compareSides(a, b) <= 0 ? a : b);
  for (const [firsts, seconds] of groups) {
    if (firsts.length > 0 && seconds.length > 0) ranking.offer(best(firsts), best(seconds));
  }
  const [[first, second]] = ranking.best();
  return templateLength(first.hit!, second.hit!);
}

/** The records for the ranked candidates. An unmapped mate is written only for the primary one. */
function* placementsOf(
  candidates: readonly CandidatePair[],
  mateCount: number,
): Generator<Placement> {
  for (let index = 0; index < candidates.length; index++) {
    for (let mate = 0; mate < mateCount; mate++) {
      const { hit } = candidates[index][mate];
      const { hit: mateHit } = candidates[index][1 - mate];
      if (hit === undefined && index > 0) continue;
      yield {
        mate,
        hit,
        mateHit,
        rank: index === 0 ? "primary" : "secondary",
        mapq: hit ? MAX_MAPQ : 0,
        isProper: hit !== undefined && mateHit !== undefined,
      };
    }
  }
}
