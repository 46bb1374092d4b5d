/**
 * Finds mixed sites: those where a second allele is frequent, and is not explained by errors. They
 * are taken from windows, the short intervals in which reads vote on whole alleles.
 *
 * Mixed sites are reported in the statistics and the VCF. The draft is the working sequence, which
 * has the major allele. An allele's weight is its number of reads before downsampling, discounted
 * for low quality, and its sequence covers the `context`: the window and its flanks. A doubt is a
 * reason why the window is not called.
 */

import { decodeText } from "../../model/util/ascii.ts";
import { BASE_CODE } from "../../model/sequence/nucleotides.ts";
import { commonEnds, type Interval } from "../sequence.ts";
import { type Allele, differingPositions } from "./alleles.ts";
import type { WindowCall } from "./call_windows.ts";
import { isRealMinor } from "./choose_allele.ts";
import type { ErrorModel } from "./error_model.ts";
import type { DraftPileup } from "./pileup.ts";

/** A second allele of a mixed site, which would replace an interval of the draft. */
export interface MinorAllele extends Interval {
  readonly bases: string;
  readonly share: number;
}

/** A site is mixed where a second allele has this share of the reads. */
const MIXED_SHARE = 0.2;

/**
 * The second alleles of a window. Substitutions are summed by position over the alleles that have
 * them, and an indel stays whole. An allele is kept if it has `MIXED_SHARE` of the weight, lies at
 * a depth of at least `minDepth`, and passes `isRealMinor`, which rules out sequencing errors and
 * strand bias.
 */
export function minorAllelesOf(
  { alleles, context, doubt }: WindowCall,
  pileup: DraftPileup,
  errors: ErrorModel,
  minDepth: number,
): MinorAllele[] {
  // A tie between two alleles is the extreme of a mixed site. Other doubts make the votes unreliable.
  if (doubt !== undefined && doubt !== "tie") return [];
  const current = decodeText(pileup.bases, context.start, context.end);
  const bySequence = new Map<string, Allele>();
  for (const allele of alleles) {
    const { sequence } = allele;
    const singles = sequence.length !== current.length
      ? [sequence]
      : differingPositions(current, sequence)
        .map((i) => current.slice(0, i) + sequence[i] + current.slice(i + 1));
    for (const single of singles) {
      bySequence.set(single, sumOf(single, [allele, bySequence.get(single)]));
    }
  }
  const all = sumOf(current, alleles);
  return [...bySequence.values()].flatMap((minor) => {
    const major: Allele = {
      sequence: current,
      reads: [all.reads[0] - minor.reads[0], all.reads[1] - minor.reads[1]],
      votes: all.votes - minor.votes,
      weight: all.weight - minor.weight,
    };
    if (minor.weight < MIXED_SHARE * all.weight || !isRealMinor(minor, major, errors)) return [];
    const { prefix, suffix } = commonEnds(current, minor.sequence);
    return {
      start: context.start + prefix,
      end: context.end - suffix,
      bases: minor.sequence.slice(prefix, minor.sequence.length - suffix),
      share: minor.weight / all.weight,
    };
  }).filter(({ start, end, bases }) => {
    // A read with an indel error may vote for a substitution that its own bases do not have. The
    // pileup counts reads differently from the votes, so half of the share is enough to confirm it.
    // `usable` counts the fragments whose base has a usable quality.
    const isInColumn = bases.length !== end - start ||
      pileup.share(start, BASE_CODE[bases.charCodeAt(0)]) >= MIXED_SHARE / 2;
    return isInColumn && pileup.usable[start] >= minDepth;
  });
}

/** An allele with this sequence and the combined support of `alleles`. */
function sumOf(sequence: string, alleles: readonly (Allele | undefined)[]): Allele {
  const sum = (value: (allele: Allele) => number): number =>
    alleles.reduce((total, allele) => total + (allele ? value(allele) : 0), 0);
  return {
    sequence,
    reads: [sum(({ reads }) => reads[0]), sum(({ reads }) => reads[1])],
    votes: sum(({ votes }) => votes),
    weight: sum(({ weight }) => weight),
  };
}
