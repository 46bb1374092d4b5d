/**
 * Compares the sample's protein with the reference's, and attributes each difference to the edits
 * that cause it. An edit is a change in the coordinates of the coding sequence. The ending is the
 * change, if any, that moves the protein's end: a frameshift, or a gained or lost stop codon.
 *
 * A change is a substitution or indel of the reference. The growth of an edit is the number of
 * bases that it adds, negative for a deletion. In a protein, `UNKNOWN` is a codon that has an N or
 * may be a stop, and `AMBIGUOUS` is one of several amino acids.
 */

import type { Change } from "../model/effect.ts";
import { CODON } from "../model/hsp.ts";
import { type CodingSequence, hasStop } from "./coding_sequence.ts";
import { type Edit, growthOf } from "./edits.ts";
import {
  type ProteinChange,
  type Replacement,
  trimEnd,
  trimStart,
  unknown,
} from "./protein_change.ts";
import { AMBIGUOUS, possibleResidues, STOP, translate, UNKNOWN } from "./translate.ts";

/** The sample's coding sequence, and its translation up to and including the first stop. */
export interface Translation {
  readonly bases: string;
  readonly protein: string;
}

export interface Comparison {
  /** In the order of reading. Changes that act together share one object. */
  readonly effects: Map<Change, ProteinChange>;
  /** The change that gives the protein another end, if any. */
  readonly ending?: ProteinChange;
}

/**
 * Edits that act together: those of one codon, or all from a frameshift until the frame returns.
 */
interface Block {
  readonly edits: readonly Edit[];
  /** The reference's codons that it replaces, from `start` up to `end`. */
  readonly start: number;
  readonly end: number;
  /** The codons that the sample has gained before it. */
  readonly shift: number;
  /** The bases that it adds. Not a multiple of three where the frame never returns. */
  readonly growth: number;
}

export const UNTRANSLATED: ProteinChange = {
  kind: "untranslated",
  reason: "it lies after a premature stop codon",
};
const AFTER_FRAMESHIFT: ProteinChange = { kind: "after frameshift" };

/**
 * Takes the edits block by block. Each block gets an in-frame effect, until one changes the
 * protein's end. The edits after that are untranslated, or lie in the shifted frame.
 */
export function compareProteins(
  cds: CodingSequence,
  edits: readonly Edit[],
  sample: Translation,
): Comparison {
  const effects = new Map<Change, ProteinChange>();
  // A base that a ribosome reads twice has two edits. The first that changes a residue is named.
  const assign = ({ change }: Edit, effect: ProteinChange): void => {
    if ((effects.get(change)?.kind ?? "synonymous") === "synonymous" || effect === ending) {
      effects.set(change, effect);
    }
  };
  let ending: ProteinChange | undefined;
  const stop = sample.protein.endsWith(STOP) ? sample.protein.length - 1 : Infinity;
  for (const block of blocksOf(edits)) {
    const { start, end, shift, growth } = block;
    const sampleEnd = end + shift + growth / CODON;
    const hasOwnStop = hasStop(cds) && end === cds.protein.length;
    const codons = sample.bases.slice(CODON * (start + shift), CODON * sampleEnd);
    // A shifted frame has a stop every twenty codons or so, which N may hide.
    const mayHideStop = block.edits.some(shiftsFrame) && codons.includes("N");
    const keepsEnd = growth % CODON === 0 && !mayHideStop &&
      (hasOwnStop ? stop === sampleEnd - 1 : stop >= sampleEnd);
    if (keepsEnd) {
      const from = cds.protein.slice(start, end);
      const to = sample.protein.slice(start + shift, sampleEnd);
      const effect = inFrameChange({ index: start, from, to }, codons, cds);
      for (const edit of block.edits) assign(edit, effect);
      continue;
    }
    const read = editsBefore(CODON * (stop + 1), block);
    ending = changedEnd(cds, { ...block, edits: read }, sample, hasOwnStop && stop >= sampleEnd);
    for (const edit of edits.slice(edits.indexOf(block.edits[0]))) {
      if (ending.kind === "unknown") assign(edit, ending);
      else if (!read.includes(edit)) assign(edit, UNTRANSLATED);
      else {
        const isPassive = ending.kind === "frameshift" && !shiftsFrame(edit);
        assign(edit, isPassive ? AFTER_FRAMESHIFT : ending);
      }
    }
    break;
  }
  return { effects, ending };
}

/** Whether an edit adds or removes a number of bases that is not a multiple of `CODON` (3). */
function shiftsFrame(edit: Edit): boolean {
  return growthOf(edit) % CODON !== 0;
}

/**
 * Groups edits into blocks. A block ends at a codon boundary where the reading frame is restored.
 */
function* blocksOf(edits: readonly Edit[]): Generator<Block> {
  for (let next = 0, shift = 0; next < edits.length;) {
    const first = next;
    let [growth, end] = [0, 0];
    do {
      growth += growthOf(edits[next]);
      end = Math.ceil(edits[next++].end / CODON);
    } while (next < edits.length && (growth % CODON !== 0 || edits[next].start < CODON * end));
    const start = Math.floor(edits[first].start / CODON);
    yield { edits: edits.slice(first, next), start, end, shift, growth };
    shift += growth / CODON;
  }
}

/**
 * The edits of a block that begin before this offset into the sample's bases. Given the end of the
 * stop codon, these are the edits that are translated.
 */
function editsBefore(offset: number, { edits, shift }: Block): Edit[] {
  let grown = CODON * shift;
  return edits.filter((edit) => {
    const isBefore = edit.start + grown < offset;
    grown += growthOf(edit);
    return isBefore;
  });
}

/** Classifies the replacement of whole codons. `codons` are the sample's bases for `whole.to`. */
function inFrameChange(whole: Replacement, codons: string, cds: CodingSequence): ProteinChange {
  const { from, to } = whole;
  if (isUncertain(from)) return unknown("the reference's codon is ambiguous");
  if (codons.includes("N")) return unknown("the codon has an N");
  if (isUncertain(to)) {
    const choices = to.length === 1 ? `: ${possibleResidues(codons, cds.code).join(" or ")}` : "";
    const residues = { ...whole, to: to.replaceAll(UNKNOWN, AMBIGUOUS) };
    return { ...unknown(`the codon is ambiguous${choices}`), residues };
  }
  if (from === to) return { kind: "synonymous", residues: whole };
  const residues = trimEnd(trimStart(whole));
  if (from.length === to.length) return { kind: "missense", residues };
  return { kind: from.length < to.length ? "in-frame insertion" : "in-frame deletion", residues };
}

/** Whether any residue is undetermined, so that a change of it cannot be classified. */
function isUncertain(residues: string): boolean {
  return residues.includes(UNKNOWN) || residues.includes(AMBIGUOUS);
}

/**
 * Classifies a block that changes where the protein ends. `block` holds only the edits before the
 * sample's stop codon. `passesStop` says that translation runs past the reference's stop codon.
 */
function changedEnd(
  cds: CodingSequence,
  block: Block,
  sample: Translation,
  passesStop: boolean,
): ProteinChange {
  const { start, shift, edits } = block;
  const to = sample.protein.slice(start + shift);
  const residues = trimStart({ index: start, from: cds.protein.slice(start), to });
  const isShifted = edits.reduce((sum, edit) => sum + growthOf(edit), 0) % CODON !== 0;
  if (residues.from === STOP && !residues.to.startsWith(UNKNOWN)) {
    return { kind: "stop lost", residues };
  }
  if (to.includes(UNKNOWN)) {
    return unknown(
      isShifted
        ? "an indel shifts the frame, and the new frame reaches unknown bases before a stop"
        : "unknown bases may hide a stop codon",
    );
  }
  if (residues.from === "" && residues.to === "") return { kind: "synonymous" };
  if (!isShifted) return { kind: passesStop ? "stop lost" : "stop gained", residues };
  return mayRestoreFrame(cds, block, sample)
    ? unknown("an indel shifts the frame, but N before it may hide an indel that compensates")
    : { kind: "frameshift", residues };
}

/**
 * Whether an apparent frameshift may instead compensate for an indel hidden in an earlier run of N.
 * That is possible if the frame that it would restore has no stop codon between the N and the
 * indel.
 */
function mayRestoreFrame(
  { code }: CodingSequence,
  { edits, shift }: Block,
  { bases }: Translation,
): boolean {
  let grown = CODON * shift;
  const afterN = bases.lastIndexOf("N", edits[0].start + grown) + 1;
  return afterN > 0 && edits.some((edit) => {
    grown += growthOf(edit);
    if (!shiftsFrame(edit) || grown % CODON === 0) return false;
    const first = afterN + ((grown - afterN) % CODON + CODON) % CODON;
    return !translate(bases.slice(first, edit.end + grown), code).includes(STOP);
  });
}
