/**
 * Frameshifts in a translated query: insertions and deletions of single bases. In an HSP's rows
 * (its gapped amino acid sequences), a frameshift is a column with a `SHIFT_` marker in the query.
 *
 * DIAMOND reports such alignments. To check an HSP against the read, its frameshifts are taken out,
 * so that codons and residues correspond one to one, and are put back afterwards.
 */

import { codonsOf, translate } from "../../../model/sequence/genetic_codes.ts";
import {
  type AlignedRows,
  CODON,
  GAP,
  isShift,
  SHIFT_BACK,
  SHIFT_FORWARD,
} from "../../../model/hsp.ts";

/** Approximations of DIAMOND's default scores. A match scores the mean of BLOSUM62's diagonal. */
const IDENTICAL_SCORE = 5;
const DIFFERENT_SCORE = -1;
const SHIFT_COST = 15;
/** A linear cost per residue, between BLOSUM62's per-residue costs for gaps of one and of three. */
const GAP_COST = 8;
/** How many bases an alignment may deviate from the straight line between its ends. */
const BAND = 96;

/**
 * The bases of the codons in a query row, in order, with its frameshifts applied. A base that a
 * forward shift skips is omitted, and one that two codons share is repeated. These bases are
 * translated to check the row against the read.
 */
export function inFrame(bases: Uint8Array, row: Uint8Array): Uint8Array {
  const codons: number[] = [];
  let at = 0;
  for (const letter of row) {
    if (isShift(letter)) at += letter === SHIFT_FORWARD ? 1 : -1;
    else if (letter !== GAP) codons.push(bases[at++], bases[at++], bases[at++]);
  }
  return Uint8Array.from(codons);
}

/**
 * The rows without their frameshift columns. Each query residue then has one codon of `inFrame`.
 */
export function withoutShifts({ query, subject }: AlignedRows): AlignedRows {
  const isKept = (_: number, column: number): boolean => !isShift(query[column]);
  return { query: query.filter(isKept), subject: subject.filter(isKept) };
}

/** Undoes `withoutShifts`: inserts the frameshift columns of `marked` into `rows`. */
export function withShifts(rows: AlignedRows, marked: AlignedRows): AlignedRows {
  const restore = (row: Uint8Array, old: Uint8Array): Uint8Array => {
    let at = 0;
    return old.map((letter, column) => isShift(marked.query[column]) ? letter : row[at++]);
  };
  return {
    query: restore(rows.query, marked.query),
    subject: restore(rows.subject, marked.subject),
  };
}

/** The moves of the dynamic programming, as [bases, residues, frameshift before the codon]. */
const MOVES = [[CODON, 1, 0], [CODON, 0, 0], [0, 1, 0], [CODON + 1, 1, SHIFT_FORWARD], [
  CODON - 1,
  1,
  SHIFT_BACK,
]] as const;

/**
 * Banded global alignment of nucleotides to a protein, allowing frameshifts, for tables that give
 * only coordinates. Returns amino acid rows, or undefined if the band holds no alignment. It is
 * separate from the other aligners because its moves consume two, three or four bases per residue.
 */
export function alignWithShifts(bases: Uint8Array, residues: Uint8Array): AlignedRows | undefined {
  const frames = [0, 1, 2].map((frame) => codonsOf(bases.subarray(frame)).map(translate));
  const residueBefore = (end: number): number => frames[end % CODON][Math.floor(end / CODON) - 1];
  const width = 2 * BAND + 1;
  const firstOf = (row: number): number => Math.round(row * bases.length / residues.length) - BAND;
  const cellOf = (row: number, end: number): number =>
    row >= 0 && end >= 0 && end >= firstOf(row) && end < firstOf(row) + width
      ? row * width + end - firstOf(row)
      : -1;
  const scores = new Float32Array((residues.length + 1) * width).fill(-Infinity);
  const moves = new Uint8Array(scores.length);
  scores[cellOf(0, 0)] = 0;
  for (let row = 0; row <= residues.length; row++) {
    const last = Math.min(bases.length, firstOf(row) + width - 1);
    for (let end = Math.max(0, firstOf(row)); end <= last; end++) {
      const cell = cellOf(row, end);
      const pair = residueBefore(end) === residues[row - 1] ? IDENTICAL_SCORE : DIFFERENT_SCORE;
      MOVES.forEach(([taken, rows, shift], move) => {
        const from = cellOf(row - rows, end - taken);
        if (from < 0 || shift && end < CODON) return;
        const score = scores[from] + (taken && rows ? pair - (shift && SHIFT_COST) : -GAP_COST);
        if (score > scores[cell]) [scores[cell], moves[cell]] = [score, move];
      });
    }
  }
  let [row, end] = [residues.length, bases.length];
  if (scores[cellOf(row, end)] === -Infinity) return;
  const [query, subject]: number[][] = [[], []];
  while (row > 0 || end > 0) {
    const [taken, rows, shift] = MOVES[moves[cellOf(row, end)]];
    query.push(taken ? residueBefore(end) : GAP, ...shift ? [shift] : []);
    subject.push(rows ? residues[row - 1] : GAP, ...shift ? [GAP] : []);
    [row, end] = [row - rows, end - taken];
  }
  return { query: Uint8Array.from(query).reverse(), subject: Uint8Array.from(subject).reverse() };
}
