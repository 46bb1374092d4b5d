import type { AnnotatedChange, Change, Effect, GeneVerdict } from "../model/effect.ts";
import type { Feature } from "../model/reference.ts";
import { EffectFinder } from "./effects.ts";

export interface AnnotatedSequence {
  /** Upper-case bases. Positions count from 1, and `end` is included. */
  bases(start: number, end: number): string;
  readonly length: number;
  readonly isCircular: boolean;
  readonly features: readonly Feature[];
}

export interface Annotation {
  readonly changes: AnnotatedChange[];
  readonly genes: GeneVerdict[];
  /** The effects of one more allele in this sample. It replaces the changes that it overlaps. */
  effectsOfAllele(allele: Change): Effect[];
}

export function annotateChanges(
  sequence: AnnotatedSequence,
  changes: readonly Change[],
  _unknown: readonly (readonly [number, number])[],
): Annotation {
  const sequences = {
    lengths: [sequence.length],
    features: new Map([[0, sequence.features]]),
    bases: (_: number, start: number, end: number) =>
      new TextEncoder().encode(sequence.bases(start, end)),
  };
  const finder = new EffectFinder(sequences, 0, changes);
  return {
    changes: changes.map((change) => ({ ...change, effects: finder.effectsOf(change) })),
    genes: [],
    effectsOfAllele: (allele) =>
      new EffectFinder(sequences, 0, [...changes, allele]).effectsOf(allele),
  };
}
