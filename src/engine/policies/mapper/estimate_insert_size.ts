/**
 * Estimates a library's orientation and insert size distribution from uniquely mapped pairs.
 *
 * The mapper policy needs the estimate before it can choose pairs, rescue mates or flag proper
 * pairs. A hit is one alignment of a read, and "bits" are bit scores.
 */

import { median } from "../../../model/util/median.ts";
import { fivePrimeEnd, type Hit, templateLength } from "../../../model/sam/hit.ts";
import type { InsertSize, Orientation } from "../../../model/insert_size.ts";
import { bestBits, countEdits } from "../../alignment/scoring_schemes.ts";
import { intronBases, MAX_DEVIATIONS } from "./library.ts";

/** The full sample size. It gives the mean to within 1/30 of a standard deviation. */
const ENOUGH_PAIRS = 1000;
/**
 * After this many read bases, a smaller sample is accepted. It gives the standard deviation to
 * about 10%, and improving on that is not worth buffering many more reads.
 */
const SMALL_SAMPLE = { pairs: 100, bases: 30_000_000 };
/** Reads are buffered in temporary storage until the estimate is made, so sampling ends here. */
const MAX_SAMPLED_BASES = 1_000_000_000;
/**
 * No library has longer inserts than a fosmid. Mates further apart lie in different repeat copies.
 */
const MAX_FRAGMENT = 50_000;
/** Fewer pairs give no usable standard deviation. */
const MIN_PAIRS = 10;
/** Hits within this many bits of a read's best, less than one mismatch, count as tied with it. */
const TIE_BITS = 9;
/** Weaker hits may be chance matches, or may end far from the ends of their reads. */
const MIN_BITS = 32;
/** The median absolute deviation of a normal distribution, in standard deviations. */
const MAD_PER_SD = 0.6745;
/** Lengths further than this many standard deviations from the median are left out of the fit. */
const OUTLIER_DEVIATIONS = 5;
/** A floor for the standard deviation. Amplicons of one length still align a few bases apart. */
const MIN_SD_PER_MEAN = 0.02;

/**
 * A fragment is plausible up to the length that a flow cell amplifies, or a multiple of the median.
 */
const MAX_CLUSTER_BASES = 1000;
const MAX_LENGTH_PER_MEDIAN = 3;
/** This fraction of the longest plausible fragments is ignored, because they may be chimeras. */
const CHIMERA_SHARE = 0.003;
/**
 * Allows for longer amplicons that the sample missed, because they amplified poorly or come late in
 * a sorted file.
 */
const UNSEEN_AMPLICON_FACTOR = 2;

/** Used when there is no estimate. It covers any ordinary short-insert library. */
export const FALLBACK_INSERT_SIZE: InsertSize = { mean: 400, sd: 150, orientation: "fr" };

/** The geometry of one uniquely mapped pair. */
export interface Fragment {
  readonly orientation: Orientation;
  /** The template length, excluding introns within the mates. */
  readonly length: number;
  /** The reference position of the leftmost 5' end. */
  readonly position: number;
}

/**
 * The fragments of the first `most` usable pairs. Each pair is given as the hits of its two mates.
 * A pair is usable if both mates map uniquely on one sequence, within `MAX_FRAGMENT`. The result is
 * added to an `InsertSizeSample`.
 */
export function fragmentsOf(
  pairs: Iterable<readonly (readonly Hit[])[]>,
  most: number,
): Fragment[] {
  const fragments: Fragment[] = [];
  for (const pair of pairs) {
    if (fragments.length >= most) break;
    const fragment = fragmentOf(pair);
    if (fragment && fragment.length <= MAX_FRAGMENT) fragments.push(fragment);
  }
  return fragments;
}

/**
 * The fragment of a pair, if some reference sequence has exactly one best hit of each mate.
 * Uniqueness is judged per sequence because, in a database of similar genes, no read maps uniquely,
 * yet a pair has the same length on each gene.
 */
function fragmentOf(pair: readonly (readonly Hit[])[]): Fragment | undefined {
  const [firsts, seconds] = pair.map((hits) => Map.groupBy(bestHits(hits), (hit) => hit.reference));
  for (const [reference, [first, ...others]] of firsts) {
    const mates = seconds.get(reference);
    if (others.length > 0 || mates?.length !== 1) continue;
    const [second] = mates;
    return {
      orientation: orientationOf(first, second),
      length: templateLength(first, second) - intronBases(first, second),
      position: Math.min(fivePrimeEnd(first), fivePrimeEnd(second)),
    };
  }
}

/**
 * The orientation of a pair: "fr" if the mates face each other, and "rf" if they face away. On one
 * strand, it is "ff" if the second mate lies downstream of the first, and otherwise "rr".
 */
function orientationOf(first: Hit, second: Hit): Orientation {
  const isAhead = (fivePrimeEnd(second) - fivePrimeEnd(first)) * (first.reverse ? -1 : 1) >= 0;
  if (first.reverse === second.reverse) return isAhead ? "ff" : "rr";
  return isAhead ? "fr" : "rf";
}

/**
 * Collects the first uniquely mapped pairs of the input, and estimates the insert size from them.
 */
export class InsertSizeSample {
  readonly #fragments: Record<Orientation, Fragment[]> = { fr: [], rf: [], ff: [], rr: [] };
  readonly #maxBases: number;
  #pairs = 0;
  #bases = 0;

  constructor(maxBases = MAX_SAMPLED_BASES) {
    this.#maxBases = maxBases;
  }

  /**
   * The number of pairs still needed for a full sample. `map` asks its workers for no more
   * fragments than this.
   */
  get wanted(): number {
    return ENOUGH_PAIRS - this.#pairs;
  }

  /** Whether to stop sampling: there are enough pairs, or too many reads wait for the estimate. */
  get isFull(): boolean {
    return this.wanted === 0 || this.#bases >= this.#maxBases ||
      this.#pairs >= SMALL_SAMPLE.pairs && this.#bases >= SMALL_SAMPLE.bases;
  }

  /** Adds fragments to the sample. `bases` counts all reads examined for them, mapped or not. */
  add(fragments: readonly Fragment[], bases: number): void {
    if (this.isFull) return;
    this.#bases += bases;
    for (const fragment of fragments.slice(0, this.wanted)) {
      this.#fragments[fragment.orientation].push(fragment);
      this.#pairs++;
    }
  }

  /**
   * Fits a normal distribution to the pairs of the most common orientation, without outliers. The
   * result has `longest` if the library has longer fragments than that distribution allows. Returns
   * undefined if there are too few pairs.
   */
  estimate(): InsertSize | undefined {
    const [orientation, fragments] = Object.entries(this.#fragments)
      .reduce((most, entry) => entry[1].length > most[1].length ? entry : most);
    if (fragments.length < MIN_PAIRS) return;
    const lengths = fragments.map(({ length }) => length);
    const center = median(lengths);
    const minSd = Math.max(1, MIN_SD_PER_MEAN * center);
    const spread = median(lengths.map((length) => Math.abs(length - center))) / MAD_PER_SD;
    const fence = OUTLIER_DEVIATIONS * Math.max(spread, minSd);
    const kept = lengths.filter((length) => Math.abs(length - center) <= fence);
    const mean = average(kept);
    const sd = Math.sqrt(average(kept.map((length) => (length - mean) ** 2)));
    const normal = {
      mean: Math.round(mean),
      sd: Math.round(Math.max(sd, minSd)),
      orientation: orientation as Orientation,
    };
    const longest = longestOfLibrary(fragments, center);
    return longest > normal.mean + MAX_DEVIATIONS * normal.sd ? { ...normal, longest } : normal;
  }
}

/**
 * The longest fragment that counts as a proper pair, given the median length `center`. A normal
 * distribution describes neither an amplicon panel nor the long tail of a tagmented library. A
 * panel is recognized by most fragments being exact duplicates.
 */
function longestOfLibrary(fragments: readonly Fragment[], center: number): number {
  const plausible = fragments.map(({ length }) => length).sort((a, b) => a - b)
    .filter((length) => length <= Math.max(MAX_CLUSTER_BASES, MAX_LENGTH_PER_MEDIAN * center));
  const tail = plausible.at(-1 - Math.ceil(CHIMERA_SHARE * plausible.length))!;
  const distinct = new Set(fragments.map(({ position, length }) => `${position} ${length}`));
  const isPanel = 2 * distinct.size < fragments.length;
  return isPanel ? UNSEEN_AMPLICON_FACTOR * tail : tail;
}

/**
 * The hits of a read that tie for the best score, if they have at least `MIN_BITS`. More than one
 * on a sequence means that the read's position there is ambiguous.
 */
function bestHits(hits: readonly Hit[]): Hit[] {
  const bits = hits.map((hit) =>
    hit.notes?.translation?.bits ??
      (hit.md ? bestBits(countEdits(hit)) : hit.bitScore ?? hit.columns)
  );
  const least = bits.reduce((most, value) => Math.max(most, value - TIE_BITS), MIN_BITS);
  return hits.filter((_, index) => bits[index] >= least);
}

function average(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value) / values.length;
}
