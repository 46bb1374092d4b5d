/**
 * The model of a paired library: where a read's mate is expected, and how well a pair fits. In
 * these methods, `hit` is an alignment of mate number `mate` (0 or 1), and `other` one of its mate.
 *
 * The mapper policy uses it to choose pairs, to flag proper ones, and to find the window for mate
 * rescue. A turn is the length of a circular sequence, and is 0 for a linear one.
 */

import { codeOf, consumesReference, lengthOf, SKIP } from "../../../model/sam/cigar.ts";
import { fivePrimeEnd, type Hit } from "../../../model/sam/hit.ts";
import type { InsertSize } from "../../../model/insert_size.ts";
import { MAX_INTRON } from "../../alignment/whole/splicing/splice_signals.ts";
import type { ReferenceTable } from "../../reference/reference_table.ts";

/** The limit for a proper pair, in standard deviations. 1 normal value in 16,000 lies beyond it. */
export const MAX_DEVIATIONS = 4;
/** The minimum fit of a proper pair: the normal density at `MAX_DEVIATIONS`. */
const MIN_PROPER_FIT = Math.exp(-(MAX_DEVIATIONS ** 2) / 2);
/** The fit of mates that may have an intron between them. Their distance is then uninformative. */
const INTRON_FIT = 2 ** -16;

/** The strand of a concordant mate, and the range of its 5' end, which may exceed the sequence. */
export interface MateRange {
  readonly reverse: boolean;
  readonly low: number;
  readonly high: number;
}

/** The orientation and the range of insert sizes of a library's proper pairs. */
export class Library {
  readonly #insertSize: InsertSize;
  readonly #reference: Pick<ReferenceTable, "circumferenceOf">;
  readonly #isSpliced: boolean;
  readonly #shortest: number;
  readonly #longest: number;
  readonly #isSameStrand: boolean;

  constructor(
    insertSize: InsertSize,
    reference: Pick<ReferenceTable, "circumferenceOf">,
    isSpliced: boolean,
  ) {
    const { mean, sd, orientation, longest = 0 } = this.#insertSize = insertSize;
    this.#reference = reference;
    this.#isSpliced = isSpliced;
    // Short fragments survive any size selection, so inward-facing mates have no minimum distance.
    this.#shortest = orientation === "fr" ? 1 : Math.max(1, Math.ceil(mean - MAX_DEVIATIONS * sd));
    this.#longest = Math.max(longest, Math.floor(mean + MAX_DEVIATIONS * sd));
    this.#isSameStrand = orientation === "ff" || orientation === "rr";
  }

  /**
   * The number of possible positions for the 5' end of a concordant mate, ignoring introns. Its
   * share of the reference scales the e-value of a weak alignment near its mate.
   */
  get rangeWidth(): number {
    return this.#longest - this.#shortest + 1;
  }

  /**
   * Where the other mate is expected, assuming no intron between the two. Mate rescue searches this
   * range.
   */
  mateRange(hit: Hit, mate: number): MateRange {
    return this.#rangeUpTo(hit, mate, this.#longest + (this.#isSpliced ? intronBases(hit) : 0));
  }

  /**
   * A range that contains every concordant mate, allowing for an intron. Near the origin of a
   * circular sequence, it is the whole sequence. Only candidates in this range are tested as the
   * other half of a pair.
   */
  widestRange(hit: Hit, mate: number): MateRange {
    const range = this.#rangeUpTo(hit, mate, this.#longest + (this.#isSpliced ? MAX_INTRON : 0));
    const turn = this.#reference.circumferenceOf(hit.reference);
    const wraps = turn > 0 && (range.low <= this.#longest || range.high > turn);
    return wraps ? { reverse: range.reverse, low: 0, high: Infinity } : range;
  }

  /**
   * The relative likelihood of a pair's insert size, exp(-z^2 / 2). It is 1 at the mean, and 0 for
   * a discordant pair. A concordant pair gets at least `MIN_PROPER_FIT`. In spliced mode, mates
   * that are too far apart get `INTRON_FIT` if an intron could explain it.
   */
  fit(hit: Hit, mate: number, other: Hit): number {
    const span = this.#span(hit, mate, other);
    const length = this.#isSpliced ? span - intronBases(hit, other) : span;
    if (length < this.#shortest) return 0;
    if (length > this.#longest) {
      return this.#isSpliced && span <= this.#longest + MAX_INTRON ? INTRON_FIT : 0;
    }
    const { mean, sd } = this.#insertSize;
    return Math.max(MIN_PROPER_FIT, Math.exp(-(((length - mean) / sd) ** 2) / 2));
  }

  /**
   * The fragment length from the 5' end of `hit` to the first base of its mate, including the
   * mate's soft clip. Undefined unless the mates face each other. Read bases beyond this length are
   * adapter read-through, and can be clipped.
   */
  fragmentOf(hit: Hit, mate: number, other: Hit): number | undefined {
    const span = this.#insertSize.orientation === "fr" ? this.#span(hit, mate, other) : 0;
    return span > 0 ? span + other.queryStart - 1 : undefined;
  }

  /**
   * The distance between the 5' ends, inclusive. It is below 1 if the orientation is discordant.
   */
  #span(hit: Hit, mate: number, other: Hit): number {
    if (other.reference !== hit.reference) return 0;
    if ((other.reverse === hit.reverse) !== this.#isSameStrand) return 0;
    const distance = this.#directionOfMate(hit, mate) * (fivePrimeEnd(other) - fivePrimeEnd(hit));
    const turn = this.#reference.circumferenceOf(hit.reference);
    return (turn > 0 ? (distance % turn + turn) % turn : distance) + 1;
  }

  /** 1 if the other mate is expected to the right of `hit`, and -1 if to the left. */
  #directionOfMate(hit: Hit, mate: number): number {
    const { orientation } = this.#insertSize;
    const isAhead = this.#isSameStrand
      ? (orientation === "ff") === (mate === 0)
      : orientation === "fr";
    return isAhead === hit.reverse ? -1 : 1;
  }

  /** The range of the other mate's 5' end, for fragments of up to `longest` bases. */
  #rangeUpTo(hit: Hit, mate: number, longest: number): MateRange {
    const from = fivePrimeEnd(hit);
    const reverse = hit.reverse === this.#isSameStrand;
    return this.#directionOfMate(hit, mate) < 0
      ? { reverse, low: from - longest + 1, high: from - this.#shortest + 1 }
      : { reverse, low: from + this.#shortest - 1, high: from + longest - 1 };
  }
}

/**
 * The total length of the introns in these hits. An intron that they share counts once. It is
 * subtracted from the mates' distance to get the length of a spliced fragment.
 */
export function intronBases(...hits: Hit[]): number {
  const lengthAt = new Map<number, number>();
  for (const { start, cigar } of hits) {
    for (let i = 0, position = start; i < cigar.length; i++) {
      if (codeOf(cigar[i]) === SKIP) lengthAt.set(position, lengthOf(cigar[i]));
      if (consumesReference(codeOf(cigar[i]))) position += lengthOf(cigar[i]);
    }
  }
  return lengthAt.values().reduce((sum, length) => sum + length, 0);
}

/**
 * Whether two mates overlap on the reference by more than half of the shorter alignment. Such mates
 * read the same bases, so they are not independent evidence for a locus.
 */
export function overlapsMate(hit: Hit, other: Hit): boolean {
  const shared = Math.min(hit.end, other.end) - Math.max(hit.start, other.start);
  return hit.reference === other.reference &&
    2 * shared > Math.min(hit.end - hit.start, other.end - other.start);
}
