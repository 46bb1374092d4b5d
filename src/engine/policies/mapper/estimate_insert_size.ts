import { type Hit, templateLength } from "../../../model/hit.ts";
import type { InsertSize, Orientation } from "../../../model/insert_size.ts";
import { bestBits, countEdits } from "../../alignment/scoring_schemes.ts";
import type { MatchedTemplate } from "../../join/matched.ts";
import { orientationOf } from "./pair_fit.ts";

/** Enough to know the mean to a thirtieth of a deviation. */
const ENOUGH_PAIRS = 1000;
/** The sample is held in memory, so it ends here however few pairs are placed. */
const MAX_TEMPLATES = 20_000;
const MAX_HITS = 200_000;
/** Fewer than this give the deviation to worse than a tenth, which is worth more memory. */
const FAIR_PAIRS = 100;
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

/** Takes in any ordinary short-insert library. */
export const FALLBACK_INSERT_SIZE: InsertSize = { mean: 400, sd: 150, orientation: "fr" };

/** What one template says of the library. */
export interface Observation {
  /** How many hits it has, which is what holding it costs. */
  readonly hits: number;
  /** Whether a mate has a good hit. */
  readonly isPlaced: boolean;
  /** Missing unless both mates map uniquely. */
  readonly fragment?: { readonly orientation: Orientation; readonly length: number };
}

/**
 * In a database of similar genes no read maps uniquely, but a pair has the same length on each gene.
 * So a pair counts if, on any one sequence, each mate has exactly one of its best hits.
 */
export function observe({ reads }: MatchedTemplate): Observation {
  if (reads.length < 2) return { hits: reads[0].hits.length, isPlaced: false };
  const hits = reads[0].hits.length + reads[1].hits.length;
  const [firsts, seconds] = reads.map((read) =>
    Map.groupBy(bestHits(read.hits), (hit) => hit.reference)
  );
  for (const [reference, [first, ...others]] of firsts) {
    const mates = seconds.get(reference);
    if (others.length > 0 || mates?.length !== 1) continue;
    const fragment = {
      orientation: orientationOf(first, mates[0]),
      length: templateLength(first, mates[0]),
    };
    return { hits, isPlaced: true, fragment };
  }
  return { hits, isPlaced: firsts.size + seconds.size > 0 };
}

/** Gathers the pairs at the start of the input. */
export class InsertSizeSample {
  readonly #lengths: Record<Orientation, number[]> = { fr: [], rf: [], ff: [], rr: [] };
  #pairs = 0;
  #templates = 0;
  #hits = 0;

  get isFull(): boolean {
    return this.#pairs >= ENOUGH_PAIRS || this.#templates >= MAX_TEMPLATES ||
      this.#hits >= MAX_HITS && this.#pairs >= FAIR_PAIRS || this.#hits >= 4 * MAX_HITS;
  }

  add({ hits, fragment }: Observation): void {
    if (this.isFull) return;
    this.#templates++;
    this.#hits += hits;
    if (fragment === undefined) return;
    this.#lengths[fragment.orientation].push(fragment.length);
    this.#pairs++;
  }

  /** The estimate, or nothing if there are too few pairs for one. */
  estimate(): InsertSize | undefined {
    const [orientation, lengths] = Object.entries(this.#lengths)
      .reduce((most, entry) => entry[1].length > most[1].length ? entry : most);
    if (lengths.length < MIN_PAIRS) return;
    const center = median(lengths);
    const minSd = Math.max(1, MIN_SD_PER_MEAN * center);
    const spread = median(lengths.map((length) => Math.abs(length - center))) / MAD_PER_SD;
    const fence = OUTLIER_DEVIATIONS * Math.max(spread, minSd);
    const kept = lengths.filter((length) => Math.abs(length - center) <= fence);
    const mean = average(kept);
    const sd = Math.sqrt(average(kept.map((length) => (length - mean) ** 2)));
    return {
      mean: Math.round(mean),
      sd: Math.round(Math.max(sd, minSd)),
      orientation: orientation as Orientation,
    };
  }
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
