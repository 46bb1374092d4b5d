/**
 * Compares a protein query with the translated reference, to find exons that tblastn missed and to
 * place the junctions between HSPs. A hit is an HSP with a CIGAR in bases, and a chain is a list of
 * collinear hits. A point is a pair of positions: on the protein (`query`, three per residue) and
 * on the reference (`subject`). A direction is 1 for rightwards and -1 for leftwards.
 */

import { EQUAL, operation } from "../../../model/sam/cigar.ts";
import { codonsOf, translate } from "../../../model/sequence/genetic_codes.ts";
import { type Hit, querySpan } from "../../../model/sam/hit.ts";
import { CODON } from "../../../model/hsp.ts";
import { reverseComplement } from "../../../model/sequence/nucleotides.ts";
import type { ReferenceTable } from "../../reference/reference_table.ts";
import { intronBits } from "../scoring_schemes.ts";
import { startOf } from "../whole/anchors.ts";
import type { Direction, Point } from "../whole/path.ts";

/**
 * Log-odds scores for 75% identity. A match that repeats the previous residue scores less, because
 * it may be part of a low-complexity run.
 */
const IDENTICAL_BITS = 3.6;
const REPEATED_BITS = 1;
const DIFFERENT_BITS = -1.9;
/** How far away an exon is looked for. In a larger window, a short exon is not significant. */
const MAX_REACH = 10_000;
/**
 * The most residues in one search. A longer exon is missed only if masked, and is found in steps.
 */
const MAX_RESIDUES = 100;
/** How far an HSP may run into an intron by chance. These bases are searched again. */
const OVERSHOOT = 3 * CODON;
const UNKNOWN = "X".charCodeAt(0);

/**
 * A protein and one strand of a reference sequence. Positions are 0-based, count bases, and run
 * left to right on the reference.
 */
export class ProteinOnGenome {
  readonly #reference: ReferenceTable;
  readonly #model: Hit;
  readonly #residues: Uint8Array;
  readonly #length: number;

  /** `codons` encode the protein, and `hit` is any of its hits on the strand. */
  constructor(codons: Uint8Array, hit: Hit, reference: ReferenceTable) {
    this.#reference = reference;
    this.#model = hit;
    this.#length = codons.length;
    this.#residues = codonsOf(codons).map(translate);
    if (hit.reverse) this.#residues.reverse();
  }

  /**
   * Whether the reference encodes the residue that contains base `query` of the protein, if that
   * base is aligned to `position`. `joinHits` uses it to score the bases beyond the ends of each
   * hit, and so to place the junction between two hits.
   */
  isAlike(query: number, position: number): boolean {
    const start = position - query % CODON;
    const residue = this.#residues[Math.floor(query / CODON)];
    return residue !== UNKNOWN && residue === this.#translation(start, start + CODON)[0];
  }

  /**
   * Returns a chain of hits plus the exons that the search missed because they are short or masked.
   */
  withMissedExons(hits: readonly Hit[]): Hit[] {
    const end = { query: this.#length, subject: this.#reference.lengths[this.#model.reference] };
    return [
      ...this.#exonsBeyond(hits[0], -1, { query: 0, subject: 0 }).reverse(),
      ...hits.flatMap((hit, i) => [
        hit,
        ...this.#exonsBeyond(
          hit,
          1,
          i + 1 < hits.length ? startOf(hits[i + 1], this.#length) : end,
        ),
      ]),
    ];
  }

  /** The successive missed exons between `hit` and `limit`, nearest first. */
  #exonsBeyond(hit: Hit, direction: Direction, limit: Point): Hit[] {
    const exons: Hit[] = [];
    for (let exon; (exon = this.#nextExon(exons.at(-1) ?? hit, direction, limit));) {
      exons.push(exon);
    }
    return exons;
  }

  /**
   * Finds the next exon beyond `hit` in `direction`: the ungapped match of unaligned residues whose
   * bit score most exceeds the cost of its intron and of the choice of its first residue. Returns
   * undefined unless such a match adds at least two residues.
   */
  #nextExon(hit: Hit, direction: Direction, limit: Point): Hit | undefined {
    const start = startOf(hit, this.#length);
    const edge = direction < 0 ? start : { query: start.query + querySpan(hit), subject: hit.end };
    const unaligned = Math.min(direction * (limit.query - edge.query), CODON * MAX_RESIDUES);
    const room = Math.min(direction * (limit.subject - edge.subject), MAX_REACH);
    if (unaligned < 2 * CODON || room < 2 * CODON) return;
    const [low, high] = direction > 0
      ? [Math.max(start.query, edge.query - OVERSHOOT), edge.query + unaligned]
      : [edge.query - unaligned, edge.query + Math.min(OVERSHOOT, querySpan(hit))];
    const first = Math.ceil(low / CODON);
    const residues = this.#residues.subarray(first, Math.floor(high / CODON));
    const from = direction > 0 ? edge.subject : edge.subject - room;
    const translation = this.#translation(from, from + room);

    let best = { netBits: 0, residue: 0, position: 0, count: 0 };
    for (let diagonal = -CODON * (residues.length - 1); diagonal < room; diagonal++) {
      const skip = Math.abs(from + diagonal - CODON * first - (edge.subject - edge.query));
      const cost = intronBits(skip + 1) + Math.log2(residues.length);
      let [bits, count] = [0, 0];
      for (let i = Math.max(0, Math.ceil(-diagonal / CODON)); i < residues.length; i++) {
        const position = diagonal + CODON * i;
        if (position >= translation.length) break;
        if (residues[i] !== translation[position] || residues[i] === UNKNOWN) {
          bits += DIFFERENT_BITS;
        } else bits += i > 0 && residues[i] === residues[i - 1] ? REPEATED_BITS : IDENTICAL_BITS;
        if (bits <= 0) bits = count = 0;
        else count++;
        if (bits - cost <= best.netBits) continue;
        const residue = i + 1 - count;
        best = { netBits: bits - cost, residue, position: diagonal + CODON * residue, count };
      }
    }
    const [query, bases] = [CODON * (first + best.residue), CODON * best.count];
    const gained = direction > 0 ? query + bases - edge.query : edge.query - query;
    if (best.count === 0 || gained < 2 * CODON) return;
    const queryStart = (hit.reverse ? this.#length - query - bases : query) + 1;
    return {
      ...hit,
      start: from + best.position + 1,
      end: from + best.position + bases,
      queryStart,
      queryEnd: queryStart + bases - 1,
      cigar: Uint32Array.of(operation(bases, EQUAL)),
    };
  }

  /**
   * For each position from `start`, the residue that the three bases there encode on the hit's
   * strand. The last codon ends at `end`.
   */
  #translation(start: number, end: number): Uint8Array {
    const { reference, reverse } = this.#model;
    if (start < 0 || end > this.#reference.lengths[reference]) return new Uint8Array(0);
    const bases = this.#reference.bases(reference, start + 1, end)!;
    if (reverse) reverseComplement(bases);
    const frames = [0, 1, 2].map((frame) => codonsOf(bases.subarray(frame)));
    const residues = new Uint8Array(bases.length - 2)
      .map((_, i) => translate(frames[i % CODON][Math.floor(i / CODON)]));
    return reverse ? residues.reverse() : residues;
  }
}
