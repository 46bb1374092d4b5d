/** Decides which of a read's chains are worth aligning, and keeps one alignment for each locus. */

import { emptyList } from "../../../../model/few.ts";
import {
  type Hit,
  isSamePlace,
  type QueryRange,
  querySpan,
  sharedBases,
} from "../../../../model/hit.ts";
import { bitsOf, type ScoringScheme } from "../../scoring_schemes.ts";
import { passesThrough } from "../anchors.ts";
import type { Chain } from "./chain.ts";
import { longInsertionsOf } from "./long_insertions.ts";

export interface AlignedChain {
  readonly hit: Hit;
  readonly insertions: readonly QueryRange[];
  readonly chainBits: number;
  /** Set where the chain is strong enough to show how diverged the read is. */
  readonly scheme: ScoringScheme | undefined;
  /** How many other loci have been aligned for the same bases of the read. */
  rivals: number;
}

/** With this many rivals MAPQ is 0, and mate rescue looks among the others. */
export const MAX_RIVALS = 100;
/** No chance hit has as many bits. */
export const SURE_BITS = 64;
/** One gap can hide half of a locus from the search, so a chain with this share may still win. */
const RIVAL_SHARE = 0.45;
/** Chains come best first, so past this many, one that is not close behind hardly ever wins. */
const MAX_DISTANT_RIVALS = 24;
const CLOSE_SHARE = 0.9;
/** Beside a sure alignment, a lone HSP with a higher e-value is noise. */
const NOISE_EVALUE = 0.01;

/** It is shown the chains of one read, the best first. */
export class ChainSelection {
  readonly aligned: AlignedChain[] = emptyList();
  /** Whether rivals as good as the last one aligned were left out. */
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

  /** The best alignment so far that explains over half of the chain's bases. */
  leaderOf(chain: Chain): AlignedChain | undefined {
    return this.aligned.find((other) => explains(other, chain));
  }

  /** Whether the chain could win, lower a MAPQ, or be written as a secondary line. */
  admits(chain: Chain, leader: AlignedChain | undefined): boolean {
    if (leader && (!this.#admitsBehind(chain, leader) || this.#isAlreadyAligned(chain))) {
      return false;
    }
    const isNoise = chain.hits.length === 1 && chain.best.evalue! > NOISE_EVALUE;
    return !(isNoise && this.aligned[0]?.scheme);
  }

  /** Keeps the alignment of a chain, unless its locus has a better one. */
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
      scheme: chain.bits >= SURE_BITS ? scheme : undefined,
      rivals: 0,
    };
  }

  #admitsBehind(chain: Chain, leader: AlignedChain): boolean {
    const isRival = chain.bits >= RIVAL_SHARE * leader.chainBits;
    if (!isRival) return this.#secondaries < this.#maxSecondary && this.#isSignificant(chain.best);
    const isClose = chain.bits >= CLOSE_SHARE * leader.chainBits;
    const hasRoom =
      leader.rivals < Math.max(isClose ? MAX_RIVALS : MAX_DISTANT_RIVALS, this.#maxSecondary);
    this.isTruncated ||= !hasRoom;
    return hasRoom;
  }

  #isAlreadyAligned({ best }: Chain): boolean {
    return this.aligned.some(({ hit }) => passesThrough(hit, best, this.#readLength));
  }
}

function explains({ hit, insertions }: AlignedChain, chain: Chain): boolean {
  let shared = sharedBases(hit, chain);
  if (shared <= 0) return false;
  for (const insertion of insertions) shared -= Math.max(0, sharedBases(insertion, chain));
  return 2 * shared > querySpan(chain);
}
