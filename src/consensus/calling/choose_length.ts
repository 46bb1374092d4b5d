/**
 * Decides the length of the allele in a window (a short interval where reads differ) when reads
 * have many indel errors. Nanopore reads drop a base of some homopolymers more often than not, but
 * seldom add one, so the most frequent length may not be the true one.
 *
 * The misfit of a length is the number of standard deviations by which the shorter or the longer
 * reads exceed what errors would give. The draft is the current working sequence.
 *
 * An observation is one read's sequence across the window. Weights count reads as before
 * downsampling. `alleles` are sorted by weight, and `draftLength` is the length of the draft's
 * allele.
 */

import type { Allele, Observation } from "./alleles.ts";
import { type ErrorModel, excessOverErrors } from "./error_model.ts";

export interface LengthChoice {
  readonly length: number;
  /** An allele of another length that fits the reads nearly as well. */
  readonly rival: Allele | undefined;
}

/** With fewer indel errors in a window, they cannot outnumber the truth. */
const MIN_ERROR_RATE = 0.05;
/** Errors do not make most reads agree on a longer indel. */
const MAX_ERROR_BASES = 5;
/** If no length fits within this many standard deviations, the sample is a mixture. */
const MAX_MISFIT = 4;
/**
 * The lead in standard deviations that confirms the draft's length, and the one that changes it.
 */
const MIN_LEAD = { toConfirm: 0.5, toChange: 2 };
/**
 * The support that another allele needs, relative to the draft's, to put it in doubt or to shorten
 * it.
 */
const MIN_RATIO = { toDoubt: 0.25, toShorten: 2 };

/**
 * The length for which the run's errors best explain the shorter and the longer reads. In doubt it
 * is the draft's, with a rival. Undefined where errors are rare or explain no length: the majority
 * decides.
 */
export function chooseLength(
  alleles: readonly Allele[],
  observations: readonly Observation[],
  draftLength: number,
  errors: ErrorModel,
): LengthChoice | undefined {
  const isNear = ({ sequence }: Allele): boolean =>
    Math.abs(sequence.length - draftLength) <= MAX_ERROR_BASES;
  const byLength = Map.groupBy(alleles.filter(isNear), ({ sequence }) => sequence.length);
  if (byLength.size === 1 || !isNear(alleles[0])) return;
  const total = observations.reduce((sum, { placement }) => sum + placement.fragment.weight, 0);
  const fits = [...byLength].map(([length, [allele]]) => {
    let [shorter, longer] = [0, 0];
    for (const { sequence, placement } of observations) {
      if (sequence.length < length) shorter += placement.fragment.weight;
      if (sequence.length > length) longer += placement.fragment.weight;
    }
    const rates = errors.indelRates(allele.sequence);
    const misfit = Math.max(
      excessOverErrors(shorter / total, observations.length, rates.shortening),
      excessOverErrors(longer / total, observations.length, rates.lengthening),
    );
    return {
      length,
      allele,
      misfit,
      isNoisy: rates.shortening + rates.lengthening >= MIN_ERROR_RATE,
    };
  }).sort((a, b) => a.misfit - b.misfit);
  const [best, second] = fits;
  if (best.misfit > MAX_MISFIT || !best.isNoisy && !second.isNoisy) return;
  const current = fits.find(({ length }) => length === draftLength)!;
  if (best === current) {
    return {
      length: draftLength,
      rival: second.misfit - best.misfit < MIN_LEAD.toConfirm ? second.allele : undefined,
    };
  }
  // Reads may be short or long for different errors each, so they must also agree on the allele.
  const ratio = best.allele.weight / current.allele.weight;
  if (ratio < MIN_RATIO.toDoubt) return { length: draftLength, rival: undefined };
  const changes = current.misfit - best.misfit >= MIN_LEAD.toChange &&
    (best.length > draftLength || ratio >= MIN_RATIO.toShorten);
  return changes
    ? { length: best.length, rival: undefined }
    : { length: draftLength, rival: best.allele };
}
