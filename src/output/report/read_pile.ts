import { PHRED_OFFSET } from "../../model/bam.ts";
import * as Code from "../../model/cigar.ts";
import { type Cigar, codeOf, lengthOf } from "../../model/cigar.ts";
import { orientedBases, REVERSE, type SamRecord } from "../../model/sam_record.ts";
import { Pileup } from "../../pileup/pileup.ts";

/** At 44 bytes each. It takes in a bacterium. */
export const MAX_PILED_POSITIONS = 6_000_000;
/** One error in a hundred. */
const MIN_QUALITY = 20;
/** An end is noisy where it has so many more errors than expected at so many times the read's rate. */
const NOISY_END = { excess: 2, factor: 2.5, leastRate: 0.05 };
/** A shorter clip may be only a poor end. */
const MIN_CLIP = 15;

/** A pileup in which a base weighs 1 if it can be trusted, and 0 if it is of low quality or in a noisy end. */
export class ReadPile {
  /** Missing once the reads cover too much. */
  pileup: Pileup | undefined = new Pileup({ weighsMatches: false });
  isEmpty = true;
  #weights = new Uint8Array(0);

  /** Takes a mapped line. One without the bases of both sides tells nothing. */
  add(record: SamRecord): void {
    const { reference, position, cigar, hit } = record;
    const { pileup } = this;
    if (pileup === undefined || !hit!.md || record.bases.length === 0) return;
    this.isEmpty = false;
    // A line of nothing but = has no base that would be looked at.
    const isExact = hit!.editDistance === 0 &&
      !cigar.some((packed) => codeOf(packed) === Code.MATCH);
    const bases = isExact ? record.bases : orientedBases(record);
    pileup.add({
      reference,
      position,
      cigar,
      bases,
      weights: isExact ? bases : this.#weightsOf(record),
    });
    const last = position + hit!.end - hit!.start;
    // Past the end of its fragment, a read has only adapter.
    const endsFragment = record.templateLength !== 0 &&
      Math.abs(record.templateLength) <= last - position + MIN_CLIP;
    if (isLongClip(cigar[0]) && !(endsFragment && hit!.reverse)) {
      pileup.addEvent(reference, position, "clip before", 1);
    }
    if (isLongClip(cigar[cigar.length - 1]) && !(endsFragment && !hit!.reverse)) {
      pileup.addEvent(reference, last, "clip after", 1);
    }
    if (pileup.size > MAX_PILED_POSITIONS) this.pileup = undefined;
  }

  #weightsOf({ flag, bases: { length }, qualities, cigar, hit }: SamRecord): Uint8Array {
    if (this.#weights.length <= length) this.#weights = new Uint8Array(2 * length);
    const weights = this.#weights;
    if (qualities === undefined) weights.fill(1, 0, length);
    else {
      const [first, step] = flag & REVERSE ? [length - 1, -1] : [0, 1];
      for (let i = 0; i < length; i++) {
        weights[i] = +(qualities[first + step * i] >= MIN_QUALITY + PHRED_OFFSET);
      }
    }
    if (hit!.editDistance > NOISY_END.excess) {
      const rate = Math.max(
        NOISY_END.leastRate,
        NOISY_END.factor * hit!.editDistance / hit!.columns,
      );
      // With -c, only the hit's own CIGAR tells the mismatches.
      const clipOf = (packed: number): number =>
        codeOf(packed) === Code.SOFT_CLIP ? lengthOf(packed) : 0;
      weights.fill(0, 0, clipOf(cigar[0]) + noisyBases(hit!.cigar, rate, 1));
      weights.fill(
        0,
        length - clipOf(cigar[cigar.length - 1]) - noisyBases(hit!.cigar, rate, -1),
        length,
      );
    }
    return weights;
  }
}

function isLongClip(packed: number): boolean {
  return (codeOf(packed) === Code.SOFT_CLIP || codeOf(packed) === Code.HARD_CLIP) &&
    lengthOf(packed) >= MIN_CLIP;
}

/** The bases at the start or at the end that have the greatest excess of errors over `rate`. */
function noisyBases(cigar: Cigar, rate: number, step: 1 | -1): number {
  let [excess, most, bases, noisy] = [0, NOISY_END.excess, 0, 0];
  for (let i = step > 0 ? 0 : cigar.length - 1; i >= 0 && i < cigar.length; i += step) {
    const code = codeOf(cigar[i]);
    const length = lengthOf(cigar[i]);
    if (Code.consumesQuery(code)) bases += length;
    if (code === Code.EQUAL) excess -= rate * length;
    else if (code !== Code.SKIP) excess += (1 - rate) * (code === Code.DIFFERENT ? length : 1);
    // A deletion is weighed by the base after it.
    if (excess > most) [most, noisy] = [excess, bases + Number(code === Code.DELETION && step > 0)];
  }
  return noisy;
}
