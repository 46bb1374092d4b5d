import { annotateChanges, type AnnotatedSequence, type Annotation } from "../../genes/annotate.ts";
import { decodeText } from "../../model/ascii.ts";
import type { Effect } from "../../model/effect.ts";
import { CODON } from "../../model/hsp.ts";
import type { Feature } from "../../model/reference.ts";
import type { Difference, PiledSequences } from "../../pileup/differences.ts";
import type { Pileup } from "../../pileup/pileup.ts";
import type { SequenceGenes } from "./gene_verdicts.ts";

export interface AnnotatedSequences extends PiledSequences {
  readonly names: readonly string[];
  readonly circles: ReadonlySet<number>;
  readonly features: ReadonlyMap<number, readonly Feature[]>;
}

/** The effects in a sample that has the firm differences, and is unknown where it has no reads. */
export class GeneEffects {
  /** Those of the coding sequences that reads cover, at least in part. */
  readonly verdicts: SequenceGenes[] = [];
  readonly #annotations = new Map<number, Annotation>();
  readonly #firmEffects = new Map<Difference, readonly Effect[]>();

  constructor(
    sequences: AnnotatedSequences,
    pileup: Pileup,
    firm: readonly Difference[],
    doubtful: readonly Difference[],
  ) {
    const [firmOn, doubtfulOn] = [firm, doubtful].map((all) =>
      Map.groupBy(all, ({ reference }) => reference)
    );
    for (const [reference, covered] of pileup.coveredRanges()) {
      const features = sequences.features.get(reference);
      if (features === undefined) continue;
      const length = sequences.lengths[reference];
      const changes = firmOn.get(reference) ?? [];
      const sequence: AnnotatedSequence = {
        bases: (start, end) => decodeText(sequences.bases(reference, start, end)!),
        length,
        isCircular: sequences.circles.has(reference),
        features,
      };
      const gaps = gapsBetween(covered, length);
      const annotation = annotateChanges(sequence, changes, gaps);
      this.#annotations.set(reference, annotation);
      changes.forEach((one, i) => this.#firmEffects.set(one, annotation.changes[i].effects));
      // A gene in which the only read has a stop is not known to be intact.
      const doubts = (doubtfulOn.get(reference) ?? []).map(({ position }) =>
        [position, position] as const
      );
      const judged = doubts.length > 0
        ? annotateChanges(sequence, changes, [...gaps, ...doubts])
        : annotation;
      const genes = judged.genes.filter(({ unknownBases, referenceLength }) =>
        unknownBases < CODON * referenceLength
      );
      this.verdicts.push({ name: sequences.names[reference], genes });
    }
  }

  /** A doubtful difference does not alter the effect of a firm one. */
  of(difference: Difference): readonly Effect[] {
    return this.#firmEffects.get(difference) ??
      this.#annotations.get(difference.reference)?.effectsOfAllele(difference) ?? [];
  }
}

function gapsBetween(ranges: readonly [number, number][], length: number): [number, number][] {
  return [...ranges, [length + 1]]
    .map(([start], i): [number, number] => [i === 0 ? 1 : ranges[i - 1][1] + 1, start - 1])
    .filter(([start, end]) => start <= end);
}
