/**
 * Connects the report's differences to the gene annotation code in `src/genes`. A difference is a
 * change that over half of the reads at a position have; it is confident or doubtful according to
 * its support. The pileup holds the allele counts at each position. A verdict is the state of a
 * whole gene, such as intact or truncated.
 */

import {
  annotateChanges,
  type AnnotatedSequence,
  type Annotation,
} from "../../../genes/annotate.ts";
import { decodeText } from "../../../model/util/ascii.ts";
import type { Effect } from "../../../model/effect.ts";
import { CODON } from "../../../model/hsp.ts";
import type { Feature } from "../../../model/reference.ts";
import type { Difference, SequenceBases } from "../../../pileup/differences.ts";
import type { Pileup } from "../../../pileup/pileup.ts";
import type { SequenceGenes } from "./gene_verdicts.ts";

export interface AnnotatedSequences extends SequenceBases {
  readonly names: readonly string[];
  readonly circles: ReadonlySet<number>;
  readonly features: ReadonlyMap<number, readonly Feature[]>;
}

/**
 * The effects of differences on genes. The sample is taken to be the reference with the confident
 * differences applied, and to be unknown wherever it has no reads.
 */
export class GeneEffects {
  /** The verdicts on the coding sequences that are at least partly covered. */
  readonly verdicts: SequenceGenes[] = [];
  readonly #annotations = new Map<number, Annotation>();
  readonly #confidentEffects = new Map<Difference, readonly Effect[]>();

  /**
   * Annotates each sequence that has both reads and features. A gene gets no verdict if all of its
   * coding bases are unknown; its `referenceLength` is in residues, of `CODON` (3) bases each.
   */
  constructor(
    sequences: AnnotatedSequences,
    pileup: Pileup,
    confident: readonly Difference[],
    doubtful: readonly Difference[],
  ) {
    const [confidentOn, doubtfulOn] = [confident, doubtful].map((all) =>
      Map.groupBy(all, ({ reference }) => reference)
    );
    for (const [reference, covered] of pileup.coveredRanges()) {
      const features = sequences.features.get(reference);
      if (features === undefined) continue;
      const length = sequences.lengths[reference];
      const changes = confidentOn.get(reference) ?? [];
      const sequence: AnnotatedSequence = {
        bases: (start, end) => decodeText(sequences.bases(reference, start, end)!),
        length,
        isCircular: sequences.circles.has(reference),
        features,
      };
      const gaps = gapsBetween(covered, length);
      const annotation = annotateChanges(sequence, changes, gaps);
      this.#annotations.set(reference, annotation);
      changes.forEach((one, i) => this.#confidentEffects.set(one, annotation.changes[i].effects));
      // Doubtful positions count as unknown: if its only read has a stop, a gene may not be intact.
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

  /** The effects of one difference. A doubtful one is judged alone, and alters no other effect. */
  of(difference: Difference): readonly Effect[] {
    return this.#confidentEffects.get(difference) ??
      this.#annotations.get(difference.reference)?.effectsOfAllele(difference) ?? [];
  }
}

/**
 * The 1-based ranges of a sequence that lie outside the sorted `ranges`. Given the covered ranges,
 * these are where the sample is unknown.
 */
function gapsBetween(ranges: readonly [number, number][], length: number): [number, number][] {
  return [...ranges, [length + 1]]
    .map(([start], i): [number, number] => [i === 0 ? 1 : ranges[i - 1][1] + 1, start - 1])
    .filter(([start, end]) => start <= end);
}
