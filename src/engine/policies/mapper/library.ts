import { codeOf, consumesReference, lengthOf, SKIP } from "../../../model/cigar.ts";
import { fivePrimeEnd, type Hit } from "../../../model/hit.ts";
import type { InsertSize } from "../../../model/insert_size.ts";
import { MAX_INTRON } from "../../alignment/whole/splicing/splice_signals.ts";
import type { ReferenceTable } from "../../reference/reference_table.ts";

/** A normal library has 1 pair in 16,000 further than this many deviations from its mean. */
export const MAX_DEVIATIONS = 4;
/** The fit of any length that the library could have made is at least that at this edge. */
const LEAST_FIT = Math.exp(-(MAX_DEVIATIONS ** 2) / 2);
/** With an intron between the mates, the length tells next to nothing. */
const INTRON_FIT = 2 ** -16;

/** The strand of a fitting mate, and the range of its 5' end. That may pass the sequence's ends. */
export interface MateRange {
  readonly reverse: boolean;
  readonly low: number;
  readonly high: number;
}

/** The pairs that a sequencing library could have made. */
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
    // Short fragments get through any size selection, and mates that face each other read them.
    this.#shortest = orientation === "fr" ? 1 : Math.max(1, Math.ceil(mean - MAX_DEVIATIONS * sd));
    this.#longest = Math.max(longest, Math.floor(mean + MAX_DEVIATIONS * sd));
    this.#isSameStrand = orientation === "ff" || orientation === "rr";
  }

  /** How many places there are for the 5' end of a fitting mate, introns aside. */
  get rangeWidth(): number {
    return this.#longest - this.#shortest + 1;
  }

  /** Where the other mate belongs, given a hit of mate `mate`, with no intron between them. */
  mateRange(hit: Hit, mate: number): MateRange {
    return this.#rangeUpTo(hit, mate, this.#longest + (this.#isSpliced ? intronBases(hit) : 0));
  }

  /** A range that holds every fitting mate. */
  widestRange(hit: Hit, mate: number): MateRange {
    const range = this.#rangeUpTo(hit, mate, this.#longest + (this.#isSpliced ? MAX_INTRON : 0));
    const turn = this.#reference.circumferenceOf(hit.reference);
    const wraps = turn > 0 && (range.low <= this.#longest || range.high > turn);
    return wraps ? { reverse: range.reverse, low: 0, high: Infinity } : range;
  }

  /** The normal density of the fragment's length, exp(-z^2 / 2): 1 at the mean, 0 for a discordant pair. */
  fit(hit: Hit, mate: number, other: Hit): number {
    const span = this.#span(hit, mate, other);
    const length = this.#isSpliced ? span - intronBases(hit, other) : span;
    if (length < this.#shortest) return 0;
    if (length > this.#longest) {
      return this.#isSpliced && span <= this.#longest + MAX_INTRON ? INTRON_FIT : 0;
    }
    const { mean, sd } = this.#insertSize;
    return Math.max(LEAST_FIT, Math.exp(-(((length - mean) / sd) ** 2) / 2));
  }

  /** The reference bases from a hit's 5' end to the first base of a mate that faces it, if one does. */
  fragmentOf(hit: Hit, mate: number, other: Hit): number | undefined {
    const span = this.#insertSize.orientation === "fr" ? this.#span(hit, mate, other) : 0;
    return span > 0 ? span + other.queryStart - 1 : undefined;
  }

  /** The bases from one 5' end to the other. Under 1 where the mates do not lie as the library's do. */
  #span(hit: Hit, mate: number, other: Hit): number {
    if (other.reference !== hit.reference) return 0;
    if ((other.reverse === hit.reverse) !== this.#isSameStrand) return 0;
    const distance = this.#directionOfMate(hit, mate) * (fivePrimeEnd(other) - fivePrimeEnd(hit));
    const turn = this.#reference.circumferenceOf(hit.reference);
    return (turn > 0 ? (distance % turn + turn) % turn : distance) + 1;
  }

  #directionOfMate(hit: Hit, mate: number): number {
    const { orientation } = this.#insertSize;
    const isAhead = this.#isSameStrand
      ? (orientation === "ff") === (mate === 0)
      : orientation === "fr";
    return isAhead === hit.reverse ? -1 : 1;
  }

  #rangeUpTo(hit: Hit, mate: number, longest: number): MateRange {
    const from = fivePrimeEnd(hit);
    const reverse = hit.reverse === this.#isSameStrand;
    return this.#directionOfMate(hit, mate) < 0
      ? { reverse, low: from - longest + 1, high: from - this.#shortest + 1 }
      : { reverse, low: from + this.#shortest - 1, high: from + longest - 1 };
  }
}

/** The bases of the introns within some hits. One that they share counts once. */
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

/** Whether the hits of two mates share over half of the shorter one's reference bases. */
export function overlapsMate(hit: Hit, other: Hit): boolean {
  const shared = Math.min(hit.end, other.end) - Math.max(hit.start, other.start);
  return hit.reference === other.reference &&
    2 * shared > Math.min(hit.end - hit.start, other.end - other.start);
}
