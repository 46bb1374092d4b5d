import { fivePrimeEnd, type Hit, templateLength } from "../../../model/hit.ts";
import type { InsertSize, Orientation } from "../../../model/insert_size.ts";
import { bestBits, countEdits } from "../../alignment/scoring_schemes.ts";
import { intronBases, MAX_DEVIATIONS } from "./library.ts";

/** Enough to know the mean to a thirtieth of a deviation. */
const ENOUGH_PAIRS = 1000;
/** These give the deviation to a tenth, which is not worth holding many more reads to improve. */
const FAIR = { pairs: 100, bases: 30_000_000 };
/** Reads wait in temporary storage for the estimate, so it is made here however few pairs are placed. */
const MAX_SAMPLED_BASES = 1_000_000_000;
/** No library has longer inserts than a fosmid. Such mates lie in different copies of repeats. */
const MAX_FRAGMENT = 50_000;
const MIN_PAIRS = 10;
/** A hit is as good as the read's best where it trails that by less than a mismatch. */
const TIE_BITS = 9;
/** Weaker hits may be chance, or end far from the ends of their reads. */
const MIN_BITS = 32;
/** The median absolute deviation of a normal distribution, in standard deviations. */
const MAD_PER_SD = 0.6745;
const OUTLIER_DEVIATIONS = 5;
/** Amplicons are all of one length, yet their alignments end a few bases apart. */
const MIN_SD_PER_MEAN = 0.02;

/** A flow cell amplifies fragments up to about this length. */
const MAX_CLUSTER_BASES = 1000;
const MAX_LENGTH_PER_MEDIAN = 3;
/** Of the fragments that a library could hold, so many of the longest may be chimeras. */
const CHIMERA_SHARE = 0.003;
/** A sample may lack an amplicon that failed nearly, or that a sorted file has at its end. */
const UNSEEN_AMPLICON_FACTOR = 2;

/** Takes in any ordinary short-insert library. */
export const FALLBACK_INSERT_SIZE: InsertSize = { mean: 400, sd: 150, orientation: "fr" };

/** How the mates of a uniquely placed pair lie. */
export interface Fragment {
  readonly orientation: Orientation;
  /** Without the introns in its mates. */
  readonly length: number;
  /** Of its leftmost 5' end. */
  readonly position: number;
}

/** The first fragments among the hits of pairs. */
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
 * In a database of similar genes no read maps uniquely, but a pair has the same length on each gene.
 * So a pair counts if, on any one sequence, each mate has exactly one of its best hits.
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

function orientationOf(first: Hit, second: Hit): Orientation {
  const isAhead = (fivePrimeEnd(second) - fivePrimeEnd(first)) * (first.reverse ? -1 : 1) >= 0;
  if (first.reverse === second.reverse) return isAhead ? "ff" : "rr";
  return isAhead ? "fr" : "rf";
}

/** Gathers the first uniquely placed pairs of the input, wherever they lie in it. */
export class InsertSizeSample {
  readonly #fragments: Record<Orientation, Fragment[]> = { fr: [], rf: [], ff: [], rr: [] };
  readonly #maxBases: number;
  #pairs = 0;
  #bases = 0;

  constructor(maxBases = MAX_SAMPLED_BASES) {
    this.#maxBases = maxBases;
  }

  get wanted(): number {
    return ENOUGH_PAIRS - this.#pairs;
  }

  get isFull(): boolean {
    return this.wanted === 0 || this.#bases >= this.#maxBases ||
      this.#pairs >= FAIR.pairs && this.#bases >= FAIR.bases;
  }

  /** `bases` are those of all the reads that gave these fragments. */
  add(fragments: readonly Fragment[], bases: number): void {
    if (this.isFull) return;
    this.#bases += bases;
    for (const fragment of fragments.slice(0, this.wanted)) {
      this.#fragments[fragment.orientation].push(fragment);
      this.#pairs++;
    }
  }

  /** The estimate, or nothing if there are too few pairs for one. */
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

/** No one normal distribution describes a panel of amplicons, or the long tail of a tagmented library. */
function longestOfLibrary(fragments: readonly Fragment[], center: number): number {
  const plausible = fragments.map(({ length }) => length).sort((a, b) => a - b)
    .filter((length) => length <= Math.max(MAX_CLUSTER_BASES, MAX_LENGTH_PER_MEDIAN * center));
  const tail = plausible.at(-1 - Math.ceil(CHIMERA_SHARE * plausible.length))!;
  const distinct = new Set(fragments.map(({ position, length }) => `${position} ${length}`));
  const isPanel = 2 * distinct.size < fragments.length;
  return isPanel ? UNSEEN_AMPLICON_FACTOR * tail : tail;
}

function bestHits(hits: readonly Hit[]): Hit[] {
  const bits = hits.map((hit) =>
    hit.notes?.translation?.bits ??
      (hit.md ? bestBits(countEdits(hit)) : hit.bitScore ?? hit.columns)
  );
  const least = bits.reduce((most, value) => Math.max(most, value - TIE_BITS), MIN_BITS);
  return hits.filter((_, index) => bits[index] >= least);
}

function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

function average(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value) / values.length;
}
