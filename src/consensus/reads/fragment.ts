/**
 * The reads as `consensus` holds them.
 *
 * Terms:
 * - A draft is the working sequence of one genome.
 * - A fragment is one molecule of the library: a read, or two mates.
 * - A candidate is any alignment of a read to a draft. A placement is a candidate that was chosen
 *   as evidence.
 * - The weight of a fragment is the number of input fragments that it represents after
 *   downsampling.
 * - The vote of a base, from 0 to 1, is how much it counts given its quality.
 * - A path is a list of CIGAR operations.
 */

import type { Path } from "../../engine/alignment/whole/path.ts";
import { codeOf, DELETION, INSERTION, lengthOf } from "../../model/sam/cigar.ts";
import type { Draft } from "../draft.ts";
import type { Interval } from "../sequence.ts";

/** One strand of a cleaned read. Bases are A, C, G, T or N, and qualities are Phred scores. */
export interface Strand {
  readonly bases: Uint8Array;
  readonly qualities: Uint8Array;
}

export interface CleanRead extends Strand {
  /** Its reverse complement, made when it first aligns on that strand. */
  reverse: Strand | undefined;
}

/** One molecule of the library: a read, or two mates. */
export interface Fragment {
  /** Its number in the input. */
  readonly id: number;
  /** How many fragments of the input it stands for, after deep places were downsampled. */
  readonly weight: number;
  readonly reads: readonly CleanRead[];
  /** Every alignment that competed for its bases. */
  candidates: Candidate[];
  /** The alignments that count. */
  placements: Placement[];
}

/** An alignment of one read of a fragment. `start` and `end` are on the draft. */
export interface Candidate {
  readonly draft: Draft;
  start: number;
  end: number;
  /** The index of the read in its fragment. */
  readonly mate: number;
  readonly isReverse: boolean;
  /** The aligned part of the read, on the read's own strand. */
  readonly query: Interval;
  readonly path: Path;
  readonly score: number;
}

/** An alignment that counts as evidence. `start` and `end` are on the draft. */
export interface Placement extends Strand {
  readonly fragment: Fragment;
  readonly draft: Draft;
  start: number;
  end: number;
  readonly mate: number;
  /** Whether `bases` and `qualities`, which run along the draft, are the read's reverse strand. */
  readonly isReverse: boolean;
  /** The aligned part of `bases`. */
  readonly queryStart: number;
  readonly queryEnd: number;
  /** With left-aligned gaps. */
  readonly path: Path;
  /** In how many copies of a repeat in this draft the same bases count. Mostly 1. */
  readonly copies: number;
  /** Whether they align better in another copy. Its clips then say nothing about this one. */
  readonly isWeakerCopy: boolean;
  /**
   * The positions for which it is evidence: without primers, and without a doubtful clipped end.
   */
  evidenceStart: number;
  evidenceEnd: number;
  /**
   * Whether the fragment ends in a primer on that side, so that nothing beyond it is the sample's.
   */
  hasLeftPrimer: boolean;
  hasRightPrimer: boolean;
}

/** Bases of lower quality are more often wrong than one in four, and count as N. */
export const MIN_QUALITY = 6;
/**
 * From this quality on, a base has a full vote. Higher scores overlook errors of PCR and of
 * mapping.
 */
const FULL_VOTE_QUALITY = 20;

/** The vote of a base of each quality, from 0 to 1. */
export const VOTES: Float32Array = new Float32Array(256).map((_, quality) =>
  quality < MIN_QUALITY ? 0 : Math.min(1, quality / FULL_VOTE_QUALITY)
);

/** Mates on opposite strands and within this distance are one fragment. */
const MAX_FRAGMENT_BASES = 1500;

/**
 * Whether two alignments of one fragment are its two mates, on opposite strands and close together.
 * Such mates give the extent of the fragment, and support each other's placement.
 */
export function arePaired(a: Candidate | Placement, b: Candidate | Placement): boolean {
  return a.mate !== b.mate && a.draft === b.draft && a.isReverse !== b.isReverse &&
    Math.max(a.end, b.end) - Math.min(a.start, b.start) <= MAX_FRAGMENT_BASES;
}

/**
 * Converts positions of the draft to offsets in the bases of a placement, from left to right. Two
 * offsets delimit the allele that a read has in an interval of the draft.
 */
export class OffsetCursor {
  readonly #path: Path;
  #index = 0;
  #position: number;
  #offset: number;

  constructor({ path, start, queryStart }: Pick<Placement, "path" | "start" | "queryStart">) {
    this.#path = path;
    this.#position = start;
    this.#offset = queryStart;
  }

  /**
   * The offset in the read's bases that corresponds to `position` on the draft. With
   * `hasInsertion`, it lies after any bases inserted just before that position, and otherwise
   * before them, so the caller decides whether such an insertion belongs to its interval. A position
   * within a deletion gives the next base of the read, and one past the alignment gives its end.
   * Successive calls must not go back along the draft.
   */
  offsetAt(position: number, hasInsertion: boolean): number {
    for (const path = this.#path; this.#index < path.length; this.#index++) {
      const code = codeOf(path[this.#index]);
      const length = lengthOf(path[this.#index]);
      const distance = position - this.#position;
      if (code === INSERTION ? distance === 0 && !hasInsertion : distance < length) {
        return this.#offset + (code === DELETION ? 0 : distance);
      }
      if (code !== DELETION) this.#offset += length;
      if (code !== INSERTION) this.#position += length;
    }
    return this.#offset;
  }
}
