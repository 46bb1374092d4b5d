import { MAX_MAPQ } from "../policy.ts";
import { competes, countsOf, isSamePlace, type Place } from "./places.ts";

/** What turning a match into a mismatch costs under `-task blastn`; megablast takes 5.5. */
const BITS_PER_MISMATCH = 4.5;

/**
 * What one bit of score is worth as evidence, given the best hits of a template. BLAST's scores suit
 * one level of divergence. At an error rate e, a mismatch really has odds of 3(1 - e) / e against
 * it: it says much of a clean read, and little of a diverged one.
 */
export function evidencePerBit(best: readonly Place[]): number {
  let errors = 0.5;
  let columns = 1;
  for (const { hit } of best) {
    const { mismatches, gapOpens } = countsOf(hit);
    errors += mismatches + gapOpens;
    columns += hit.columns;
  }
  const rate = Math.min(errors / columns, 0.5);
  return Math.log2(3 * (1 - rate) / rate) / BITS_PER_MISMATCH;
}

/** The expected number of chance hits as good as this one. */
export function chanceOf({ hit, bits }: Place, searchSpace: number): number {
  return hit.evalue ?? searchSpace * 2 ** -bits;
}

/**
 * The MAPQ of `chosen`: the share of all belief that goes to its rivals. `chanceSupport` weighs one
 * more rival, which stands for the read not being from the reference at all.
 */
export function mappingQuality(
  chosen: Place,
  places: readonly Place[],
  perBit: number,
  chanceSupport: number,
): number {
  let rivals = chanceSupport;
  for (const place of places) {
    if (!competes(place.hit, chosen.hit) || isSamePlace(place.hit, chosen.hit)) continue;
    rivals += 2 ** ((place.bits - chosen.bits) * perBit) * place.support;
  }
  return Math.min(MAX_MAPQ, Math.round(10 * Math.log10(1 + chosen.support / rivals)));
}
