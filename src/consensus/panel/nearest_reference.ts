/**
 * Finds the reference of a panel that is most similar to a finished consensus sequence.
 *
 * The consensus is named after that reference and compared with it. The panel is the set of
 * reference sequences, and its sketch is a hash table of their 20-mers. `letters` is the consensus,
 * with N where no base is called. A reference is taken if another genome of the sample uses it.
 */

import { Aligner, type Alignment } from "../alignment/aligner.ts";
import { forEachKmer } from "../alignment/kmers.ts";
import { SCORING } from "../alignment/scoring.ts";
import type { Panel } from "../inputs.ts";
import { N } from "../../model/sequence/nucleotides.ts";
import { reverseComplementOf } from "../sequence.ts";
import { countMarked, type PanelSketch } from "./panel_sketch.ts";

export interface Nearest {
  readonly reference: number;
  /** Whether the sequence lies on its other strand. */
  readonly isReverse: boolean;
}

/**
 * The panel is narrowed in three steps: by its sketch of 20-mers, by counting shared short k-mers,
 * and by alignment. These are the most bases that enter the last two steps, and the fewest
 * sequences.
 */
const BUDGET = { counted: 5_000_000, aligned: 500_000, minSequences: 5 };
/** Short enough to rank distant references, which share few 20-mers with the sample. */
const SHORT_K = 12;

/**
 * The reference that aligns best to a finished sequence, other than those that are `taken`.
 * `current` is the one that the sequence started from. It is always a candidate, and is returned if
 * none aligns. Ties go by name.
 */
export function nearestReference(
  letters: Uint8Array,
  current: number,
  taken: ReadonlySet<number>,
  panel: Panel,
  sketch: PanelSketch,
): Nearest {
  const { names, lengths } = panel.table;
  /** The references with a positive score, best first, as many as fit a budget of `bases`. */
  const best = (
    references: readonly number[],
    scoreOf: (reference: number) => number,
    bases: number,
  ): number[] =>
    references.map((reference) => ({ reference, score: scoreOf(reference) })).filter(({ score }) =>
      score > 0
    )
      .sort((a, b) => b.score - a.score || (names[a.reference] < names[b.reference] ? -1 : 1))
      .map(({ reference }) => reference)
      .filter((reference, rank) =>
        (bases -= lengths[reference]) >= 0 || rank < BUDGET.minSequences
      );

  const inSketch = sketch.marksOf([letters]);
  const free = [...names.keys()].filter((reference) => !taken.has(reference));
  const related = best(
    free,
    (reference) => countMarked(sketch.slotsOf(reference), inSketch),
    BUDGET.counted,
  );
  const sharedKmers = kmerCounter(letters);
  const close = best(related, (reference) => sharedKmers(panel.bases(reference)), BUDGET.aligned);

  const aligner = new Aligner([letters]);
  const alignments = new Map(
    [current, ...close].map((
      reference,
    ) => [reference, aligner.alignCollinear(panel.bases(reference))]),
  );
  const scoreOf = (reference: number): number =>
    scoreToEnds(alignments.get(reference), panel.bases(reference), letters);
  const [reference = current] = best([...alignments.keys()], scoreOf, Infinity);
  return { reference, isReverse: alignments.get(reference)?.isReverse ?? false };
}

/** Returns a function that counts the k-mers of a sequence that either strand of `letters` has. */
function kmerCounter(letters: Uint8Array): (bases: Uint8Array) => number {
  const isPresent = new Uint8Array(4 ** SHORT_K / 8);
  for (const strand of [letters, reverseComplementOf(letters)]) {
    forEachKmer(strand, SHORT_K, (kmer) => isPresent[kmer >> 3] |= 1 << (kmer & 7));
  }
  return (bases) => {
    let count = 0;
    forEachKmer(bases, SHORT_K, (kmer) => count += isPresent[kmer >> 3] >> (kmer & 7) & 1);
    return count;
  };
}

/**
 * The score of an alignment plus that of up to `SHORT_K` bases beyond each end. A local alignment
 * leaves out mismatches near its ends, which would hide differences between close references.
 */
function scoreToEnds(
  alignment: Alignment | undefined,
  reference: Uint8Array,
  letters: Uint8Array,
): number {
  if (alignment === undefined) return 0;
  const { isReverse, query, start, end } = alignment;
  const bases = isReverse ? reverseComplementOf(reference) : reference;
  const [first, last] = isReverse
    ? [bases.length - query.end, bases.length - query.start]
    : [query.start, query.end];
  let { score } = alignment;
  for (let i = 0; i < SHORT_K; i++) {
    for (
      const [base, letter = N] of [[bases[first - 1 - i], letters[start - 1 - i]], [
        bases[last + i],
        letters[end + i],
      ]]
    ) {
      if (base !== undefined && letter !== N) {
        score += base === letter ? SCORING.match : -SCORING.mismatch;
      }
    }
  }
  return score;
}
