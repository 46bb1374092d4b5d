/**
 * The pileup of the reads on a draft, the working sequence of a genome.
 *
 * Terms:
 * - A placement is a read's alignment. It is evidence only outside primers and doubtful ends.
 * - The weight of a fragment (a read or pair) is the number of input fragments that it represents
 *   after downsampling.
 * - The vote of a base, from 0 to 1, is how much it counts given its quality.
 * - A share is a fraction of the depth. A kind is the code of a base (0 to 3), `DELETED` or
 *   `INSERTED_BEFORE`.
 * - A placement's `copies` are the repeat copies among which its read is divided.
 */

import { codeOf, DELETION, INSERTION, lengthOf } from "../../model/sam/cigar.ts";
import { BASE_CODE, NO_BASE } from "../../model/sequence/nucleotides.ts";
import { MIN_QUALITY, type Placement, VOTES } from "../reads/fragment.ts";
import type { Interval } from "../sequence.ts";

/** What reads can show at a position. The first four are the bases A, C, G and T. */
export const DELETED = 4;
export const INSERTED_BEFORE = 5;
const KINDS = 6;

/** A longer indel than read errors make. Reads that show it are few where it lies in a repeat. */
export const LONG_INDEL = 8;
/** A read that is divided among repeat copies counts in multiples of one over this. */
const COUNT_DENOMINATOR = 1024;

/** A long indel of one read. The interval is all of the repeat in which it could lie. */
export interface LongIndel extends Interval {
  readonly length: number;
  readonly weight: number;
}

/**
 * Counts by position. Overlapping alignments of one fragment count once, and a read that fits
 * several copies of a repeat is divided among them.
 */
export class DraftPileup {
  readonly bases: Uint8Array;
  /** The reads that align over each position, primers included. */
  readonly aligned: Int32Array;
  /** The fragments that are evidence for each position, at any quality. */
  readonly covering: Float32Array;
  /** Those of them whose base has a usable quality. */
  readonly usable: Float32Array;
  /** The sum of their votes. */
  readonly votes: Float32Array;
  /** The depth in the whole input, estimated from the weights of the usable fragments. */
  readonly depth: Float32Array;
  readonly longIndels: LongIndel[] = [];
  /** The part of `depth` that shows each kind of difference from the draft. */
  readonly #differing: Float32Array;

  constructor(bases: Uint8Array, placements: readonly Placement[]) {
    const size = bases.length + 1;
    this.bases = bases;
    this.aligned = new Int32Array(size);
    this.covering = new Float32Array(size);
    this.usable = new Float32Array(size);
    this.votes = new Float32Array(size);
    this.depth = new Float32Array(size);
    this.#differing = new Float32Array(size * KINDS);
    // Coverage is noted at the ends of each read and summed once. Only exceptions cost a write.
    const weightSteps = new Float64Array(size);
    for (const placement of placements) {
      this.aligned[placement.start]++;
      this.aligned[placement.end]--;
      const { evidenceStart, evidenceEnd, fragment } = placement;
      const first = fragment.placements.length > 1 ? overlappingPart(placement) : undefined;
      if (first) {
        this.#add(
          placement,
          evidenceStart,
          Math.min(evidenceEnd, first.evidenceStart),
          weightSteps,
        );
        this.#add(placement, Math.max(evidenceStart, first.evidenceEnd), evidenceEnd, weightSteps);
      } else this.#add(placement, evidenceStart, evidenceEnd, weightSteps);
    }
    for (let i = 0, aligned = 0, covering = 0, weight = 0; i < size; i++) {
      this.aligned[i] = aligned += this.aligned[i];
      this.covering[i] = covering += this.covering[i];
      weight += weightSteps[i];
      this.usable[i] += covering;
      this.votes[i] += covering;
      this.depth[i] = this.usable[i] > 0 ? this.depth[i] + weight : 0;
    }
  }

  /**
   * The share of the depth that shows a base, a deletion or an insertion. The draft's own base has
   * the share that no other base or deletion has.
   */
  share(position: number, kind: number): number {
    const depth = this.depth[position];
    if (depth === 0) return 0;
    const differing = this.#differing;
    const at = position * KINDS;
    if (kind >= DELETED || kind !== BASE_CODE[this.bases[position]]) {
      return differing[at + kind] / depth;
    }
    let others = 0;
    for (let other = 0; other <= DELETED; other++) others += differing[at + other];
    return 1 - others / depth;
  }

  /**
   * The most frequent base other than the draft's, as its code. It is the alternative against which
   * the draft's base is tested. If no read differs, its share is 0.
   */
  commonestSubstitution(position: number): number {
    const differing = this.#differing;
    const at = position * KINDS;
    let best = BASE_CODE[this.bases[position]] === 0 ? 1 : 0;
    for (let code = 1; code < DELETED; code++) {
      if (differing[at + code] > differing[at + best]) best = code;
    }
    return best;
  }

  /**
   * The most frequent base at each position of an interval. Deletions are ignored. The result is a
   * candidate allele, which is right even where every single read has an error.
   */
  majorityBases({ start, end }: Interval): string {
    let text = "";
    for (let position = start; position < end; position++) {
      const other = this.commonestSubstitution(position);
      text += this.isMajority(position) || this.share(position, other) === 0
        ? String.fromCharCode(this.bases[position])
        : "ACGT"[other];
    }
    return text;
  }

  /**
   * Whether more reads have the draft's base than any other. It is false where the draft has N. A
   * column that fails is not called on its own evidence.
   */
  isMajority(position: number): boolean {
    const code = BASE_CODE[this.bases[position]];
    return code !== NO_BASE &&
      this.share(position, code) > this.share(position, this.commonestSubstitution(position));
  }

  /**
   * Counts the positions from `start` to `end` of a placement. `weightSteps` collects the changes
   * in total weight from one position to the next, which the constructor sums into `depth`. A base
   * below `MIN_QUALITY` counts in `covering`, but not in `usable` or `depth`.
   */
  #add(placement: Placement, start: number, end: number, weightSteps: Float64Array): void {
    if (start >= end) return;
    const { path, bases, qualities, copies } = placement;
    // Rounded up to a binary fraction, so that floating-point sums of counts stay exact.
    const count = copies === 1 ? 1 : Math.ceil(COUNT_DENOMINATOR / copies) / COUNT_DENOMINATOR;
    const weight = placement.fragment.weight / copies;
    const draft = this.bases;
    const differing = this.#differing;
    this.covering[start] += count;
    this.covering[end] -= count;
    weightSteps[start] += weight;
    weightSteps[end] -= weight;
    for (
      let i = 0, position = placement.start, offset = placement.queryStart;
      i < path.length;
      i++
    ) {
      const code = codeOf(path[i]);
      const length = lengthOf(path[i]);
      if (code === INSERTION) {
        if (position >= start && position < end) {
          differing[position * KINDS + INSERTED_BEFORE] += weight;
          if (length >= LONG_INDEL) {
            this.#addLongIndel(
              position,
              0,
              bases.subarray(offset, offset + length),
              weight,
            );
          }
        }
        offset += length;
        continue;
      }
      const [from, to] = [Math.max(start, position), Math.min(end, position + length)];
      if (code === DELETION) {
        for (let at = from; at < to; at++) differing[at * KINDS + DELETED] += weight;
        if (length >= LONG_INDEL && from < to) {
          this.#addLongIndel(position, length, draft.subarray(position, position + length), weight);
        }
      } else {
        for (let at = from, shift = offset - position; at < to; at++) {
          const quality = qualities[at + shift];
          if (VOTES[quality] < 1) this.votes[at] += count * (VOTES[quality] - 1);
          if (quality < MIN_QUALITY) {
            this.usable[at] -= count;
            this.depth[at] -= weight;
          } else if (bases[at + shift] !== draft[at]) {
            differing[at * KINDS + BASE_CODE[bases[at + shift]]] += weight;
          }
        }
        offset += length;
      }
      position += length;
    }
  }

  /**
   * Records one read's long indel, so that alleles can later be compared over the whole repeat in
   * which it could lie. `unit` is the inserted or deleted sequence, and `deleted` is 0 for an
   * insertion.
   */
  #addLongIndel(start: number, deleted: number, unit: Uint8Array, weight: number): void {
    let end = start + deleted;
    while (this.bases[end] === unit[(end - start) % unit.length]) end++;
    this.longIndels.push({ start, end: Math.max(end, start + 1), length: unit.length, weight });
  }
}

/**
 * An earlier placement of the same fragment that is evidence for some of the same positions.
 * Usually it is the overlapping mate, and the overlap must count only once.
 */
function overlappingPart(placement: Placement): Placement | undefined {
  for (const other of placement.fragment.placements) {
    if (other === placement) return;
    const start = Math.max(other.evidenceStart, placement.evidenceStart);
    if (
      other.draft === placement.draft && start < Math.min(other.evidenceEnd, placement.evidenceEnd)
    ) return other;
  }
}
