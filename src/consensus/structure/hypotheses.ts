/**
 * Turns a break (a place where several reads are soft-clipped) into a hypothesis: the sequence with
 * which the clipped reads continue, and how many fragments support it.
 *
 * Terms:
 * - The edge is where the clipped alignments end, and the anchor lies shortly before it.
 * - An overhang is a clipped read's sequence from the anchor on. Its new bases are those past the
 *   edge.
 * - The landing is where the far end of the assembled overhangs aligns on the same draft, as on the
 *   other side of a deletion.
 * - Positions are on the break's side: the strand of the draft on which the clips point right.
 * - A break's reads are leaving (clipped at the edge), crossing (aligned across it) or ending.
 * - A draft is the working sequence of a genome, and a placement is a read's alignment to it.
 * - A fragment is a read or read pair. Its weight is the number of input fragments that it
 *   represents after downsampling.
 */

import type { Aligner, Alignment } from "../alignment/aligner.ts";
import type { DraftPileup } from "../calling/pileup.ts";
import type { Adapters } from "../reads/adapters.ts";
import type { Placement } from "../reads/fragment.ts";
import type { Interval } from "../sequence.ts";
import { type Break, overhangOf, weightOf } from "./breaks.ts";
import { overhangConsensus } from "./overhang_consensus.ts";

/** Where the end of an overhang aligns on its draft, in the positions of the break's side. */
export interface Landing extends Interval {
  readonly isReverse: boolean;
  readonly query: Interval;
}

export interface Hypothesis extends Break {
  /** The consensus of the leaving reads from the anchor on, without adapter. */
  readonly bases: Uint8Array;
  /**
   * The numbers of independent fragments that agree with `bases` (supporting), are clipped with
   * other sequence (diverging), align across the edge (crossing), or end at it (ending).
   */
  readonly weights: Readonly<Record<"supporting" | "diverging" | "crossing" | "ending", number>>;
  readonly landing: Landing | undefined;
  /** Whether a part of the new bases aligns anywhere on any draft, as those of a chimera do. */
  readonly isKnownSequence: boolean;
}

export interface HypothesisContext {
  readonly pileup: DraftPileup;
  readonly aligner: Aligner;
  /** The index of the break's draft among the targets of `aligner`. */
  readonly target: number;
  adapters(): Adapters;
  /**
   * In an amplicon library, fragments with the same ends are not PCR duplicates of one molecule.
   */
  readonly isAmplicons: boolean;
  readonly minDepth: number;
}

/**
 * The most overhangs to assemble: enough for a clear majority, and to include some of the longest.
 */
const MAX_OVERHANGS = 60;
/** A read supports a hypothesis if it agrees with this many of its new bases, or with all. */
const SUPPORTED_BASES = 12;
/**
 * Over `distance` bases, the depth of shotgun reads seldom falls by more than `usualRatio` times.
 */
const DEPTH_DROP = { distance: 20, usualRatio: 3 };
/**
 * A landing must align this many of the new bases, and reach this close to their end or be long.
 */
const LANDING = { newBases: 15, maxTail: 15, longBases: 100 };

/**
 * Assembles the clipped reads of a break, finds the landing, and weighs the reads for and against,
 * so that the change can be judged. Undefined unless `minDepth` independent fragments (not PCR
 * duplicates) agree on new bases that are not adapter.
 */
export function hypothesisOf(one: Break, context: HypothesisContext): Hypothesis | undefined {
  const { minDepth } = context;
  const independent = independentReads(one.leaving, context.isAmplicons);
  if (independent.length < minDepth) return;
  const count = Math.min(independent.length, Math.max(MAX_OVERHANGS, 2 * minDepth));
  const sample = Array.from(
    { length: count },
    (_, i) => independent[Math.floor(i * independent.length / count)],
  );
  const consensus = overhangConsensus(
    sample.map((placement) => overhangOf(one, placement)),
    minDepth,
  );
  const oldBases = one.edge - one.anchor;
  if (consensus.bases.length <= oldBases) return;
  const bases = consensus.bases.subarray(0, context.adapters().insertLength(consensus.bases));
  if (bases.length <= oldBases) return;

  const wanted = Math.min(bases.length, oldBases + SUPPORTED_BASES);
  const alignments = context.aligner.align(bases).filter(({ query }) =>
    query.end >= oldBases + LANDING.newBases
  );
  const { agreements } = consensus;
  // Scales the weight of a part of the assembled sample up to all independent reads.
  const scaled = (reads: Placement[]): number =>
    weightOf(independent) * weightOf(reads) / weightOf(sample);
  const independentWeight = (reads: Placement[]): number =>
    weightOf(independentReads(reads, context.isAmplicons));
  return {
    ...one,
    bases,
    landing: landingOf(one, bases.length, alignments, context.target),
    isKnownSequence: alignments.length > 0,
    weights: {
      supporting: scaled(sample.filter((_, i) => agreements[i].length >= wanted)),
      diverging: scaled(
        sample.filter((_, i) => agreements[i].length < wanted && agreements[i].diverges),
      ),
      crossing: independentWeight(one.crossing),
      ending: Math.max(
        independentWeight(one.ending),
        context.isAmplicons ? 0 : endedBefore(one, context.pileup),
      ),
    },
  };
}

/**
 * Estimates how many fragments end shortly before the edge, from an unusual drop in depth. Such a
 * drop suggests that the genome ends there, and that the few reads that continue are chimeras.
 */
function endedBefore({ side, anchor, leaving, crossing }: Break, { depth }: DraftPileup): number {
  return side.valueAt(depth, anchor - DEPTH_DROP.distance) -
    DEPTH_DROP.usualRatio * (weightOf(leaving) + weightOf(crossing));
}

/**
 * The fraction of the fragments at the edge that support the hypothesis. It decides whether the
 * draft is changed, or a junction is only reported.
 */
export function shareOf(
  { weights: { supporting, diverging, crossing, ending } }: Hypothesis,
): number {
  return supporting / (supporting + diverging + crossing + ending);
}

/**
 * Removes duplicates: keeps the most clipped read of each fragment, and one of all fragments with
 * the same ends. Amplicons all have the same ends, so each of their fragments is kept.
 */
function independentReads(reads: readonly Placement[], isAmplicons: boolean): Placement[] {
  const byMolecule = new Map<string | number, Placement>();
  for (const read of reads) {
    const { id, placements, reads: mates } = read.fragment;
    const key = isAmplicons ? id : [
      ...placements.map(({ start, end, queryStart }) => `${start - queryStart} ${end}`).sort(),
      ...mates.map(({ bases }) => bases.length).sort(),
    ].join();
    const clipped = ({ bases, queryStart, queryEnd }: Placement): number =>
      bases.length - queryEnd + queryStart;
    const known = byMolecule.get(key);
    if (known === undefined || clipped(read) > clipped(known)) byMolecule.set(key, read);
  }
  return [...byMolecule.values()];
}

/**
 * Chooses the landing among the alignments of the assembled overhang. Of those that reach furthest
 * along it, the nearest to the edge wins, with priority for those ahead on the same strand.
 */
function landingOf(
  { side, edge }: Break,
  length: number,
  alignments: readonly Alignment[],
  ownTarget: number,
): Landing | undefined {
  const distance = ({ isReverse, end }: Landing): number =>
    Math.abs(end - edge) + (isReverse || end < edge ? side.length : 0);
  const landings = alignments
    .filter(({ target, query }) =>
      target === ownTarget &&
      (length - query.end <= LANDING.maxTail || query.end - query.start >= LANDING.longBases)
    )
    .map((found): Landing => ({
      ...side.interval(found),
      isReverse: found.isReverse !== side.isReverse,
      query: found.query,
    }));
  const furthest = Math.max(...landings.map(({ query }) => query.end));
  return landings.filter(({ query }) => query.end >= furthest - LANDING.maxTail)
    .sort((a, b) => distance(a) - distance(b))[0];
}
