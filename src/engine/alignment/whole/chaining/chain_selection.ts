/**
 * Decides which of a read's chains are worth aligning, and keeps one alignment for each locus.
 *
 * A chain's "leader" is the best alignment so far that covers the same bases of the read. A "rival"
 * is a chain at another locus that scores well enough to beat its leader or to lower its MAPQ.
 *
 * A chain is a set of collinear hits (local matches) at one locus. Aligning is the costly step, and
 * a read from a repeat may have many chains. `isSamePlace` tests whether two hits are variants of
 * one alignment. `sharedBases` is the overlap of two ranges on the read.
 */

import { emptyList } from "../../../../model/util/few.ts";
import {
  type Hit,
  isSamePlace,
  type QueryRange,
  querySpan,
  sharedBases,
} from "../../../../model/sam/hit.ts";
import { bitsOf, type ScoringScheme } from "../../scoring_schemes.ts";
import { passesThrough } from "../anchors.ts";
import type { Chain } from "./chain.ts";
import { longInsertionsOf } from "./long_insertions.ts";

/** The base-level alignment of a chain. */
export interface AlignedChain {
  readonly hit: Hit;
  /** The read ranges of the hit's long insertions. */
  readonly insertions: readonly QueryRange[];
  readonly chainBits: number;
  /** The scoring scheme used, if the chain is strong enough to show how diverged the read is. */
  readonly scheme: ScoringScheme | undefined;
  /** The number of other loci that have been aligned for the same bases of the read. */
  rivals: number;
}

/** The most rivals to align. MAPQ is 0 by then, and mate rescue can still find any other copy. */
export const MAX_RIVALS = 100;
/** A bit score that chance alignments do not reach. */
export const CONFIDENT_BITS = 64;
/**
 * A rival's minimum fraction of its leader's chain score. It is below 0.5 because one gap can hide
 * half of a true alignment from the search.
 */
const RIVAL_SHARE = 0.45;
/**
 * The limit for rivals with less than `CLOSE_SHARE` of the leader's score. Chains are aligned best
 * first, so a later one almost never wins.
 */
const MAX_DISTANT_RIVALS = 24;
const CLOSE_SHARE = 0.9;
/** If the read has a confident alignment, a single HSP with an e-value above this is ignored. */
const NOISE_EVALUE = 0.01;

/** Collects the alignments of one read. Its chains must be offered best first. */
export class ChainSelection {
  readonly aligned: AlignedChain[] = emptyList();
  /** Whether a limit excluded rivals that may be as good as the last one aligned. */
  isTruncated = false;
  readonly #readLength: number;
  readonly #maxSecondary: number;
  readonly #isSignificant: (hit: Hit) => boolean;
  #secondaries = 0;

  constructor(readLength: number, maxSecondary: number, isSignificant: (hit: Hit) => boolean) {
    this.#readLength = readLength;
    this.#maxSecondary = maxSecondary;
    this.#isSignificant = isSignificant;
  }

  /**
   * The best alignment so far that aligns more than half of the chain's read bases. The chain
   * competes with it: `admits` compares the two, and the aligner reuses its scoring scheme.
   */
  leaderOf(chain: Chain): AlignedChain | undefined {
    return this.aligned.find((other) => coversMostOf(other, chain));
  }

  /**
   * Whether to align the chain: it could be the best, lower a MAPQ, or be a secondary alignment.
   * Sets `isTruncated` if a limit excludes a rival. A chain of one weak HSP is refused once the
   * first alignment is confident, as its `scheme` shows.
   */
  admits(chain: Chain, leader: AlignedChain | undefined): boolean {
    if (leader && (!this.#hasRoomFor(chain, leader) || this.#isAlreadyAligned(chain))) {
      return false;
    }
    const isNoise = chain.hits.length === 1 && chain.best.evalue! > NOISE_EVALUE;
    return !(isNoise && this.aligned[0]?.scheme);
  }

  /** Records the alignment of a chain, unless the same locus already has one at least as good. */
  add(hit: Hit, chain: Chain, leader: AlignedChain | undefined, scheme: ScoringScheme): void {
    const { aligned } = this;
    const same = aligned.findIndex((other) => isSamePlace(other.hit, hit));
    const isNewLocus = same < 0;
    if (!isNewLocus && bitsOf(aligned[same].hit) >= bitsOf(hit)) return;
    if (leader && isNewLocus) {
      leader.rivals++;
      this.#secondaries++;
    }
    aligned[isNewLocus ? aligned.length : same] = {
      hit,
      insertions: longInsertionsOf(hit),
      chainBits: isNewLocus ? chain.bits : aligned[same].chainBits,
      scheme: chain.bits >= CONFIDENT_BITS ? scheme : undefined,
      rivals: 0,
    };
  }

  /**
   * Whether the limits leave room for a chain that has a leader, either as a rival or as a
   * significant secondary alignment. Sets `isTruncated` if a rival is refused.
   */
  #hasRoomFor(chain: Chain, leader: AlignedChain): boolean {
    const isRival = chain.bits >= RIVAL_SHARE * leader.chainBits;
    if (!isRival) return this.#secondaries < this.#maxSecondary && this.#isSignificant(chain.best);
    const isClose = chain.bits >= CLOSE_SHARE * leader.chainBits;
    const hasRoom =
      leader.rivals < Math.max(isClose ? MAX_RIVALS : MAX_DISTANT_RIVALS, this.#maxSecondary);
    this.isTruncated ||= !hasRoom;
    return hasRoom;
  }

  /** Whether an existing alignment already passes through the chain's best hit. */
  #isAlreadyAligned({ best }: Chain): boolean {
    return this.aligned.some(({ hit }) => passesThrough(hit, best, this.#readLength));
  }
}

/** Whether an alignment covers more than half of a chain's read bases, long insertions excluded. */
function coversMostOf({ hit, insertions }: AlignedChain, chain: Chain): boolean {
  let shared = sharedBases(hit, chain);
  if (shared <= 0) return false;
  for (const insertion of insertions) shared -= Math.max(0, sharedBases(insertion, chain));
  return 2 * shared > querySpan(chain);
}
