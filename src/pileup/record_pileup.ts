/**
 * Feeds the records of a run into the pileup from which the HTML report finds differences and
 * breakpoints. A record's `hit` is its alignment, whose CIGAR has `=` and `X`. A packed operation
 * is one CIGAR operation as BAM stores it.
 */

import { PHRED_OFFSET } from "../model/sam/bam.ts";
import * as Code from "../model/sam/cigar.ts";
import { type Cigar, codeOf, lengthOf } from "../model/sam/cigar.ts";
import { orientedBases, REVERSE, type SamRecord } from "../model/sam/sam_record.ts";
import { Pileup } from "./pileup.ts";

/** Enough for a bacterial genome. Each position takes 44 bytes. */
export const MAX_PILEUP_POSITIONS = 6_000_000;
/** The minimum quality of a reliable base: an error rate of 1%. */
const MIN_QUALITY = 20;
/**
 * The end of an alignment is noisy if it has over `excess` more errors than expected at `factor`
 * times the read's own error rate, or at `minRate` if that is higher.
 */
const NOISY_END = { excess: 2, factor: 2.5, minRate: 0.05 };
/** Shorter clips are not counted, since they are often just low-quality ends. */
const MIN_CLIP = 15;

/**
 * Builds a pileup from SAM records. A base is reliable unless it has low quality or is in a noisy
 * end.
 */
export class RecordPileup {
  /** Undefined once the reads cover more than `MAX_PILEUP_POSITIONS`. */
  pileup: Pileup | undefined = new Pileup();
  isEmpty = true;
  #reliability = new Uint8Array(0);

  /**
   * Adds a mapped record. It is ignored if the bases of the read or the reference are unknown. A
   * long clip at either end is counted as a possible breakpoint, unless it lies at the end of the
   * fragment.
   */
  add(record: SamRecord): void {
    const { reference, position, cigar, hit } = record;
    const { pileup } = this;
    if (pileup === undefined || !hit!.md || record.bases.length === 0) return;
    this.isEmpty = false;
    // The pileup never reads the bases under `=`, so an exact match needs no preparation.
    const isExact = hit!.editDistance === 0 &&
      !cigar.some((packed) => codeOf(packed) === Code.MATCH);
    const bases = isExact ? record.bases : orientedBases(record);
    pileup.add({
      reference,
      position,
      cigar,
      bases,
      reliability: isExact ? bases : this.#reliabilityOf(record),
    });
    const last = position + hit!.end - hit!.start;
    // A clip at the end of the fragment is adapter read-through, not a breakpoint.
    const endsFragment = record.templateLength !== 0 &&
      Math.abs(record.templateLength) <= last - position + MIN_CLIP;
    if (isLongClip(cigar[0]) && !(endsFragment && hit!.reverse)) {
      pileup.addEvent(reference, position, "clip before", 1);
    }
    if (isLongClip(cigar[cigar.length - 1]) && !(endsFragment && !hit!.reverse)) {
      pileup.addEvent(reference, last, "clip after", 1);
    }
    if (pileup.size > MAX_PILEUP_POSITIONS) this.pileup = undefined;
  }

  /**
   * For each base of a record, along the reference, 1 if it is reliable and 0 if not. The array is
   * reused by the next call.
   */
  #reliabilityOf({ flag, bases: { length }, qualities, cigar, hit }: SamRecord): Uint8Array {
    if (this.#reliability.length <= length) this.#reliability = new Uint8Array(2 * length);
    const reliability = this.#reliability;
    if (qualities === undefined) reliability.fill(1, 0, length);
    else {
      const [first, step] = flag & REVERSE ? [length - 1, -1] : [0, 1];
      for (let i = 0; i < length; i++) {
        reliability[i] = +(qualities[first + step * i] >= MIN_QUALITY + PHRED_OFFSET);
      }
    }
    if (hit!.editDistance > NOISY_END.excess) {
      const rate = Math.max(
        NOISY_END.minRate,
        NOISY_END.factor * hit!.editDistance / hit!.columns,
      );
      // With -c, the record's CIGAR has only M, so the mismatches are taken from the hit's.
      const clipOf = (packed: number): number =>
        codeOf(packed) === Code.SOFT_CLIP ? lengthOf(packed) : 0;
      reliability.fill(0, 0, clipOf(cigar[0]) + noisyEndLength(hit!.cigar, rate, 1));
      reliability.fill(
        0,
        length - clipOf(cigar[cigar.length - 1]) - noisyEndLength(hit!.cigar, rate, -1),
        length,
      );
    }
    return reliability;
  }
}

/** Whether a CIGAR operation is a clip that is long enough to suggest a breakpoint. */
function isLongClip(packed: number): boolean {
  return (codeOf(packed) === Code.SOFT_CLIP || codeOf(packed) === Code.HARD_CLIP) &&
    lengthOf(packed) >= MIN_CLIP;
}

/**
 * The length of the prefix (`step` 1) or suffix (`step` -1) of an alignment that has the greatest
 * excess of errors over `rate`, in read bases. It is 0 if that end is not noisy. The differences in
 * a noisy end are often misaligned bases, so they are not reliable.
 */
function noisyEndLength(cigar: Cigar, rate: number, step: 1 | -1): number {
  let [excess, maxExcess, bases, noisy] = [0, NOISY_END.excess, 0, 0];
  for (let i = step > 0 ? 0 : cigar.length - 1; i >= 0 && i < cigar.length; i += step) {
    const code = codeOf(cigar[i]);
    const length = lengthOf(cigar[i]);
    if (Code.consumesQuery(code)) bases += length;
    if (code === Code.EQUAL) excess -= rate * length;
    else if (code !== Code.SKIP) excess += (1 - rate) * (code === Code.DIFFERENT ? length : 1);
    // A deletion takes the reliability of the base after it, so include that base.
    if (excess > maxExcess) {
      [maxExcess, noisy] = [excess, bases + Number(code === Code.DELETION && step > 0)];
    }
  }
  return noisy;
}
