/**
 * Finds the effects of a sample's changes on the genes of its reference. Each coding sequence (CDS)
 * is translated whole, with all of its changes, so that changes that act together are judged
 * together. The result for one CDS is its reading.
 *
 * A change is a substitution or indel, in the coordinates of the reference. A `Gene` is any
 * annotated feature. Its `spans` are its ranges with introns, and `skipped`, for a mature peptide,
 * is the number of residues of the polyprotein before it. A junction is a splice or slippage site.
 */

import type { AnnotatedChange, Change, Effect, GeneVerdict } from "../model/effect.ts";
import { type CodingSequence, proteinLength } from "./coding_sequence.ts";
import { touchesExon } from "./exons.ts";
import { type Gene, genesOf } from "./genes.ts";
import { notationOf, type ProteinChange, unknown } from "./protein_change.ts";
import { touches } from "./ranges.ts";
import { type GeneReading, readGene } from "./read_gene.ts";
import { type AnnotatedSequence, Sample } from "./sample.ts";

export type { AnnotatedSequence };

export interface Annotation {
  /** The given changes, in their order. */
  readonly changes: AnnotatedChange[];
  /** One for each CDS that is not a pseudogene, in the order of the annotation. */
  readonly genes: GeneVerdict[];
  /**
   * The effects that one more allele would have in this sample. It replaces the changes that it
   * overlaps. Only the genes that it lies in are translated again.
   */
  effectsOfAllele(allele: Change): Effect[];
}

type GeneReader = (cds: CodingSequence) => GeneReading;

/**
 * Gives each change its effects and each CDS a verdict, for `consensus` and the report. `sequence`
 * is the reference with its features. `changes` are sorted and do not overlap. `unknown` holds the
 * first and the last reference position of each range where the sample has N or no sequence.
 */
export function annotateChanges(
  sequence: AnnotatedSequence,
  changes: readonly Change[],
  unknown: readonly (readonly [number, number])[],
): Annotation {
  const genes = genesOf(sequence);
  const sample = new Sample(sequence, changes, unknown.toSorted(([a], [b]) => a - b));
  const read = readerOf(sample);
  const genesAt = new Map<Change, Gene[]>(changes.map((change) => [change, []]));
  for (const gene of genes) {
    for (const change of new Set(gene.spans.flatMap((span) => sample.changesAt(span)))) {
      if (liesIn(change, gene)) genesAt.get(change)!.push(gene);
    }
  }
  return {
    changes: changes.map((change) => ({
      ...change,
      effects: effectsOf(change, genesAt.get(change)!, read),
    })),
    genes: genes.filter(({ cds, feature }) => cds && feature.type === "CDS")
      .map((gene) => verdictOf(gene, read(gene.cds!))),
    effectsOfAllele: (allele) =>
      effectsOf(
        allele,
        genes.filter((gene) => liesIn(allele, gene)),
        readerOf(sample.withAllele(allele)),
      ),
  };
}

/**
 * Returns a function that gives the reading of a CDS in this sample. It caches the readings, since
 * the changes and mature peptides of one CDS all need the same one.
 */
function readerOf(sample: Sample): GeneReader {
  const readings = new Map<CodingSequence, GeneReading>();
  return (cds) => {
    if (!readings.has(cds)) readings.set(cds, readGene(cds, sample));
    return readings.get(cds)!;
  };
}

/** Whether a change lies within a feature, introns included. */
function liesIn(change: Change, { spans, cds, skipped }: Gene): boolean {
  if (spans.some((span) => touches(change, span))) return true;
  // A feature across the origin has several spans, and a splice site or an insertion may lie
  // between them.
  return spans.length > 1 && cds !== undefined && skipped === undefined &&
    (cds.exons.some((exon) => touchesExon(change, exon)) ||
      cds.junctions.some((junction) => touches(change, junction)));
}

/**
 * The effects of a change on the features that it lies in, coding effects first. A non-coding
 * effect is dropped if its gene is already listed.
 */
function effectsOf(change: Change, genes: readonly Gene[], read: GeneReader): Effect[] {
  const effects: Effect[] = [];
  const all = genes.map((gene) => effectOn(gene, change, read));
  const isCoding = ({ kind }: Effect): boolean => kind !== "non-coding";
  for (const effect of [...all.filter(isCoding), ...all.filter((one) => !isCoding(one))]) {
    const isRepeated = !isCoding(effect) &&
      effects.some(({ gene, protein }) =>
        gene === effect.gene && (effect.protein === undefined || protein === effect.protein)
      );
    if (!isRepeated) effects.push(effect);
  }
  return effects;
}

/** The effect of a change on one feature, with the protein change in HGVS notation. */
function effectOn(gene: Gene, change: Change, read: GeneReader): Effect {
  const { name, cds, feature, skipped } = gene;
  if (cds === undefined) {
    return { ...name, kind: "non-coding", ...feature.isPseudo && { reason: "pseudogene" } };
  }
  const effect = read(cds).effects.get(change) ?? effectOutsideCodons(gene, change);
  const { kind, reason } = effect;
  const residues = notationOf(effect, cds.protein, skipped);
  return { ...name, kind, ...residues && { residues }, ...reason && { reason } };
}

/**
 * The effect of a change that alters no whole codon: it is in an intron, or in the incomplete codon
 * at an end of a partial CDS.
 */
function effectOutsideCodons({ feature, cds }: Gene, change: Change): ProteinChange {
  const isInFeature = feature.parts.some((part) => touches(change, part));
  return isInFeature && !cds!.exons.some((exon) => touchesExon(change, exon))
    ? unknown("the annotation holds only a part of the codon")
    : { kind: "non-coding" };
}

/** The summary of one CDS in the sample: its range, its verdict and its protein changes. */
function verdictOf({ name, feature, cds }: Gene, reading: GeneReading): GeneVerdict {
  const { effects, ...verdict } = reading;
  const { parts } = feature;
  const [left, right] = parts[0].reverse ? [parts.at(-1)!, parts[0]] : [parts[0], parts.at(-1)!];
  return {
    ...name,
    start: left.start,
    end: right.end,
    ...verdict,
    referenceLength: proteinLength(cds!.protein),
    proteinChanges: [...new Set(effects.values())].filter(({ kind }) =>
      kind !== "synonymous" && kind !== "unknown"
    )
      .flatMap((effect) => notationOf(effect, cds!.protein) ?? []),
  };
}
