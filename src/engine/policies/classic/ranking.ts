/**
 * Ranks the candidates of the classic policy: by the lowest sum of e-values, then the highest sum
 * of bit scores, then BLAST's order.
 *
 * That policy follows the original Blast2Bam. A candidate is one hit (HSP) for each mate; the best
 * gives the primary records, and the others secondary ones.
 */

import { InputError } from "../../../model/errors.ts";
import type { Hit } from "../../../model/sam/hit.ts";
import { MAX_CANDIDATES } from "../../../model/limits.ts";

/** One mate's part of a candidate: its hit, if it is mapped, and the values that rank it. */
export interface Side {
  readonly hit: Hit | undefined;
  readonly evalue: number;
  readonly bits: number;
  /** Its index in BLAST's order. */
  readonly order: number;
}

export type CandidatePair = readonly [Side, Side];

/** An unmapped mate, which Blast2Bam counts as an e-value of 0.5. */
export const UNMAPPED_SIDE: Side = { hit: undefined, evalue: 0.5, bits: 0, order: 2 ** 30 };
/** The placeholder for the second mate of an unpaired read. */
export const NO_SIDE: Side = { ...UNMAPPED_SIDE, evalue: 0 };

/** Prepares a read's hits, given in BLAST's order, for ranking. A missing score counts as 0. */
export function sidesOf(hits: readonly Hit[]): Side[] {
  const sides: Side[] = [];
  for (const hit of hits) {
    const bits = hit.bitScore ?? hit.score ?? 0;
    sides.push({ hit, evalue: hit.evalue ?? 0, bits, order: sides.length });
  }
  return sides;
}

/** Negative if the candidate made of `first` and `second` is better than `other`. */
function compare(first: Side, second: Side, other: CandidatePair): number {
  return first.evalue + second.evalue - (other[0].evalue + other[1].evalue) ||
    other[0].bits + other[1].bits - (first.bits + second.bits) ||
    first.order - other[0].order || second.order - other[1].order;
}

/** Orders the hits of one mate best first, by the same criteria as whole candidates. */
export function compareSides(a: Side, b: Side): number {
  return a.evalue - b.evalue || b.bits - a.bits || a.order - b.order;
}

/** Keeps the best `limit` candidates of those that it is offered. */
export class Ranking {
  readonly #limit: number;
  readonly #candidates: CandidatePair[] = [];
  /** The candidate that a new one has to beat, once `limit` have been kept. */
  #worstKept: CandidatePair | undefined;

  constructor(limit: number) {
    this.#limit = limit;
  }

  /** Whether this candidate could be among the best. */
  admits(first: Side, second: Side): boolean {
    return this.#worstKept === undefined || compare(first, second, this.#worstKept) < 0;
  }

  /**
   * Adds a candidate, unless it cannot be among the best. Throws if more than `MAX_CANDIDATES`
   * accumulate.
   */
  offer(first: Side, second: Side): void {
    if (!this.admits(first, second)) return;
    const count = this.#candidates.push([first, second]);
    // Sorting only when the list has doubled keeps the cost of an offer logarithmic.
    if (count >= 2 * this.#limit) this.#worstKept = this.best().at(-1);
    else if (count > MAX_CANDIDATES) {
      throw new InputError(
        `the pairings of its HSPs are past the limit of ${MAX_CANDIDATES}; use --max-secondary ` +
          "to keep fewer",
      );
    }
  }

  /**
   * The kept candidates, best first. Sorts the stored list in place, and discards those beyond the
   * limit.
   */
  best(): readonly CandidatePair[] {
    const candidates = this.#candidates;
    if (candidates.length > 1) candidates.sort((a, b) => compare(a[0], a[1], b));
    if (candidates.length > this.#limit) candidates.length = this.#limit;
    return candidates;
  }
}
