/**
 * The features of one sequence, prepared for finding effects.
 *
 * An effect is what a substitution or indel does to a feature. A feature's `parts` are its ranges
 * on the reference, and its `spans` are the same with the introns included. `problem` says why a
 * feature cannot be translated.
 */

import type { GeneName } from "../model/effect.ts";
import { CODON } from "../model/hsp.ts";
import type { Feature } from "../model/reference.ts";
import { type CodingSequence, codingSequenceOf } from "./coding_sequence.ts";
import { offsetOf, sliceParts, spansOf, totalLength } from "./exons.ts";
import { nameProteins } from "./gene_names.ts";
import type { Range } from "./ranges.ts";
import type { AnnotatedSequence } from "./sample.ts";

export interface Gene {
  readonly feature: Feature;
  readonly name: GeneName;
  readonly spans: readonly Range[];
  /** What is translated. For a mature peptide, its polyprotein. Absent for a non-coding feature. */
  readonly cds?: CodingSequence;
  /** For a mature peptide, the residues of the polyprotein before it. */
  readonly skipped?: number;
}

/**
 * The features of a sequence with their names and translations. Coding features come first, and
 * each group is in the order of the annotation. A CDS or a mature peptide (`mat_peptide`) is coding
 * unless it is a pseudogene. One that repeats another's name and location is left out.
 */
export function genesOf(sequence: AnnotatedSequence): Gene[] {
  const features = sequence.features.filter(({ parts }) => parts.length > 0);
  const translated = (type: string): Feature[] =>
    features.filter((feature) => feature.type === type && !feature.isPseudo);
  const proteins = new Map([...nameProteins(translated("CDS"))].map((
    [feature, name],
  ) => [feature, { name, cds: codingSequenceOf(feature, sequence) }]));
  const polyproteins = [...proteins.values()].map(({ cds }) => cds);
  const peptides = new Map([...nameProteins(translated("mat_peptide"))].map(([feature, name]) => [
    feature,
    {
      name,
      ...placePeptide(feature, polyproteins) ?? { cds: codingSequenceOf(feature, sequence) },
    },
  ]));
  const genes = features.flatMap((feature): Gene[] => {
    const isCoding = !feature.isPseudo && ["CDS", "mat_peptide"].includes(feature.type);
    const named = isCoding
      ? proteins.get(feature) ?? peptides.get(feature)
      : { name: { gene: feature.name } };
    return named ? [{ feature, spans: spansOf(feature.parts), ...named }] : [];
  });
  return [...genes.filter(({ cds }) => cds), ...genes.filter(({ cds }) => !cds)];
}

/**
 * Finds the polyprotein that a mature peptide is cut from, and the residues before it there. The
 * peptide is then translated as a part of that protein, so that an earlier stop codon affects it
 * too. Returns nothing if no translatable CDS holds the peptide's bases in frame.
 */
function placePeptide(
  { parts, phase = 0, problem }: Feature,
  proteins: readonly CodingSequence[],
): Pick<Gene, "cds" | "skipped"> | undefined {
  const own = sliceParts(parts, phase, Infinity);
  if (own.length === 0 || problem !== undefined) return;
  const first = own[0].reverse ? own[0].end : own[0].start;
  for (const cds of proteins) {
    const offset = offsetOf(cds.exons, first);
    if (offset === undefined || offset % CODON !== 0 || cds.problem !== undefined) continue;
    const theirs = sliceParts(cds.exons, offset, offset + totalLength(own));
    if (JSON.stringify(theirs) === JSON.stringify(own)) return { cds, skipped: offset / CODON };
  }
}
