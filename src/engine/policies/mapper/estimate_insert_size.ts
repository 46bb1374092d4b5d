import { type Hit, templateLength } from "../../../model/hit.ts";
import type { InsertSize, Orientation } from "../../../model/insert_size.ts";
import type { MatchedTemplate } from "../../join/matched.ts";
import { orientationOf } from "./pair_fit.ts";
import { bitsOfHit } from "./places.ts";

/** Enough to know the mean to a thirtieth of a deviation. */
const ENOUGH_PAIRS = 1000;
/** The sample is held in memory, so it ends here however few pairs are placed. */
const MAX_TEMPLATES = 20_000;
const MAX_HITS = 200_000;
const MIN_PAIRS = 10;
/** A hit is unique where it leads the read's next by this many bits. */
const UNIQUE_LEAD = 10;
/** The median absolute deviation of a normal distribution, in standard deviations. */
const MAD_PER_SD = 0.6745;
const OUTLIER_DEVIATIONS = 5;
/** Amplicons are all of one length, yet their alignments end a few bases apart. */
const MIN_SD_PER_MEAN = 0.02;

/** Takes in any ordinary short-insert library. */
export const FALLBACK_INSERT_SIZE: InsertSize = { mean: 400, sd: 150, orientation: "fr" };

/** Gathers the uniquely placed pairs at the start of the input. */
export class InsertSizeSample {
  readonly #lengths: Record<Orientation, number[]> = { fr: [], rf: [], ff: [], rr: [] };
  #pairs = 0;
  #templates = 0;
  #hits = 0;

  get isFull(): boolean {
    return this.#pairs >= ENOUGH_PAIRS || this.#templates >= MAX_TEMPLATES ||
      this.#hits >= MAX_HITS;
  }

  add({ reads }: MatchedTemplate): void {
    if (this.isFull) return;
    this.#templates++;
    for (const { hits } of reads) this.#hits += hits.length;
    const [first, second] = reads.map(({ hits }) => uniqueHit(hits));
    if (!first || !second || first.reference !== second.reference) return;
    this.#lengths[orientationOf(first, second)].push(templateLength(first, second));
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

function uniqueHit(hits: readonly Hit[]): Hit | undefined {
  if (hits.length <= 1) return hits[0];
  const [best, next] = hits.map((hit) => ({ hit, bits: bitsOfHit(hit) }))
    .sort((a, b) => b.bits - a.bits);
  return best.bits - next.bits >= UNIQUE_LEAD ? best.hit : undefined;
}

function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

function average(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value) / values.length;
}
