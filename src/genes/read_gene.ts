/**
 * Builds the sample's version of one coding sequence, translates it, and compares the protein with
 * the reference's.
 *
 * Terms:
 * - An edit is a change in the coordinates of the coding sequence.
 * - An obstacle is a change, such as a lost start codon or splice site, after which the translation
 *   is unknown.
 * - The ending is the change that moves the protein's end: a frameshift, or a gained or lost stop.
 * - A change is a substitution or indel of the reference. Its placement is the equivalent position,
 *   within a repeat, that harms the gene least.
 * - The growth of an edit is the number of bases that it adds.
 * - A verdict is the state of the whole gene, such as intact or truncated.
 */

import type { Change, GeneVerdict } from "../model/effect.ts";
import { CODON } from "../model/hsp.ts";
import { type CodingSequence, hasStop, proteinLength } from "./coding_sequence.ts";
import { compareProteins, type Translation, UNTRANSLATED } from "./compare_proteins.ts";
import {
  basesAfter,
  type Edit,
  editedBases,
  editsOf,
  growthOf,
  type PlacedChange,
} from "./edits.ts";
import { type Exon, spansOf } from "./exons.ts";
import { type Obstacle, obstaclesOf } from "./obstacles.ts";
import { placeIndel } from "./place_indel.ts";
import { type ProteinChange, unknown } from "./protein_change.ts";
import { covers } from "./ranges.ts";
import type { Sample } from "./sample.ts";
import { expandCodon, onStrand, STOP, translate, UNKNOWN } from "./translate.ts";

export interface GeneReading
  extends Pick<GeneVerdict, "verdict" | "reason" | "sampleLength" | "unknownBases"> {
  /**
   * In the order of reading. A change that leaves the codons and the splice sites alone is absent.
   */
  readonly effects: ReadonlyMap<Change, ProteinChange>;
}

/** How far past the annotated end a new stop is looked for. Nearly always, the first is enough. */
const READ_THROUGH_BASES = [600, 30_000];
/** Length variants of a working protein seldom lose more than this share of its residues. */
const MAX_INTACT_LOSS = 0.2;

/** The effect of each change on one coding sequence, and the verdict on its protein. */
export function readGene(cds: CodingSequence, sample: Sample): GeneReading {
  const { exons } = cds;
  const changes = new Set([...exons, ...cds.junctions].flatMap((range) => sample.changesAt(range)));
  const placed = [...changes].filter((change) => !carriesGene(change, exons, sample))
    .map((change): PlacedChange => [change, placeIndel(change, cds, sample)]);
  const edits = editsOf(exons, placed);
  const bases = editedBases(exons, edits, sample);
  const unknownBases = bases.length - bases.replaceAll("N", "").length;
  if (cds.problem !== undefined) {
    const effect = unknown(`the gene cannot be translated: ${cds.problem}`);
    const effects = new Map(edits.map(({ change }) => [change, effect]));
    return { effects, verdict: "unknown", reason: cds.problem, unknownBases };
  }

  const obstacles = obstaclesOf(cds, placed, edits, sample);
  const obstacle = obstacles.at(0);
  const read = obstacle ? edits.filter(({ end }) => end <= obstacle.offset) : edits;
  const translation = obstacle ? translateUpTo(obstacle, cds, read, bases) : translateToStop(
    cds,
    read,
    bases,
    (count) => basesAfter(exons.at(-1)!, count, placed, sample),
  );
  const { effects, ending } = compareProteins(cds, read, translation);
  const isStopped = translation.protein.endsWith(STOP) && ending?.kind !== "unknown";
  const unread = edits.slice(read.length);
  const replacements = replacementsOf(cds, unread, sample);
  for (const { change } of unread) {
    const residues = replacements.get(change);
    effects.set(change, isStopped ? UNTRANSLATED : { ...unknown(obstacle!.reason), residues });
  }
  for (const { changes, effect } of obstacles) {
    for (const change of changes) effects.set(change, effect);
  }
  const verdict = verdictOf(cds, translation, ending, isStopped ? undefined : obstacle);
  return { effects, unknownBases, ...verdict };
}

/**
 * The residues that substitutions would replace if the gene were still read as annotated. A
 * substitution after an obstacle has an unknown effect, but can still be named by them.
 */
function replacementsOf(
  cds: CodingSequence,
  edits: readonly Edit[],
  sample: Sample,
): Map<Change, ProteinChange["residues"]> {
  const substitutions = edits.filter((edit) => growthOf(edit) === 0);
  if (substitutions.length === 0) return new Map();
  const bases = editedBases(cds.exons, substitutions, sample) + cds.polyA;
  const { effects } = compareProteins(
    cds,
    substitutions,
    translateSample(cds, substitutions, bases),
  );
  return new Map(
    [...effects].filter(([, { kind }]) => kind === "missense")
      .map(([change, { residues }]) => [change, residues]),
  );
}

/**
 * Whether a replaced stretch, such as an inversion, holds the whole gene unchanged. Such a change
 * is ignored for this gene, since its protein stays the same.
 */
function carriesGene(change: Change, exons: readonly Exon[], { reference }: Sample): boolean {
  return change.to.length > 1 && spansOf(exons).every((span) => {
    if (!covers(change, span)) return false;
    const bases = reference.bases(span.start, span.end);
    return change.to.includes(bases) || change.to.includes(onStrand(bases, true));
  });
}

/** Translates as far as an obstacle. One unknown codon stands for the rest. */
function translateUpTo(
  { offset }: Obstacle,
  cds: CodingSequence,
  edits: readonly Edit[],
  bases: string,
): Translation {
  const known = edits.reduce((sum, edit) => sum + growthOf(edit), offset);
  return translateSample(cds, edits, bases.slice(0, known) + "N".repeat(CODON));
}

/**
 * Translates to the first stop codon, past the annotated end if need be. `readOn` gives the
 * sample's bases after that end. An unchanged gene without N has the reference's translation. A
 * gene is not read past its end if the reference has no stop codon, or one that polyadenylation
 * completes (`polyA`).
 */
function translateToStop(
  cds: CodingSequence,
  edits: readonly Edit[],
  bases: string,
  readOn: (count: number) => string,
): Translation {
  if (edits.length === 0 && !bases.includes("N")) return cds;
  let translation = translateSample(cds, edits, bases + cds.polyA);
  const canReadOn = edits.length > 0 && hasStop(cds) && cds.polyA === "";
  for (const count of canReadOn ? READ_THROUGH_BASES : []) {
    if (translation.protein.endsWith(STOP)) break;
    translation = translateSample(cds, edits, bases + readOn(count));
  }
  return translation;
}

/**
 * Translates the sample's bases up to the first stop, with the start codon and any `transl_except`
 * that still applies. If the gene has start codons (`starts`) and the first codon is not certainly
 * one of them, its residue is `UNKNOWN`.
 */
function translateSample(cds: CodingSequence, edits: readonly Edit[], bases: string): Translation {
  const codonAt = (text: string, offset: number): string => text.slice(offset, offset + CODON);
  const fixed = new Map<number, string>();
  // An exception holds where the sample has the same codon in the same frame.
  for (const [index, residue] of cds.exceptions) {
    const offset = edits.filter(({ end }) => end <= CODON * index)
      .reduce((sum, edit) => sum + growthOf(edit), CODON * index);
    if (offset % CODON === 0 && codonAt(bases, offset) === codonAt(cds.bases, CODON * index)) {
      fixed.set(offset / CODON, residue);
    }
  }
  if (cds.starts.length > 0) {
    const isStart = expandCodon(codonAt(bases, 0)).every((codon) => cds.starts.includes(codon));
    fixed.set(0, isStart ? "M" : UNKNOWN);
  }
  const protein = translate(bases, cds.code, fixed);
  return { bases, protein: protein.slice(0, protein.indexOf(STOP) + 1 || undefined) };
}

/**
 * The verdict on a gene: that of its obstacle, or else of its ending, or else by the protein's
 * length. "incomplete" means that unknown bases leave part of the protein undetermined.
 */
function verdictOf(
  cds: CodingSequence,
  { protein }: Translation,
  ending: ProteinChange | undefined,
  obstacle: Obstacle | undefined,
): Pick<GeneVerdict, "verdict" | "reason" | "sampleLength"> {
  if (obstacle) {
    const { verdict, reason } = obstacle;
    if (verdict === "deleted") return { verdict, sampleLength: 0 };
    return verdict === "unknown" ? { verdict, reason } : { verdict };
  }
  const [length, referenceLength] = [proteinLength(protein), proteinLength(cds.protein)];
  const hasEnd = protein.endsWith(STOP) || ending === undefined;
  const isKnown = hasEnd && !protein.includes(UNKNOWN);
  const measured = isKnown ? { sampleLength: length } : {};
  switch (ending?.kind) {
    case "frameshift":
      return { verdict: "frameshifted", ...measured };
    case "stop gained":
      return { verdict: "truncated", ...measured };
    case "stop lost": {
      // A deletion over the stop codon may take more residues than the next stop adds.
      const isShorter = hasEnd && ending.residues!.to.length < ending.residues!.from.length;
      return { verdict: isShorter ? "truncated" : "extended", ...measured };
    }
    case "unknown":
      return { verdict: "incomplete" };
  }
  if (length < (1 - MAX_INTACT_LOSS) * referenceLength) {
    return { verdict: "partly deleted", ...measured };
  }
  return { verdict: isKnown ? "intact" : "incomplete", ...measured };
}
