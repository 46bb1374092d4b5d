import { EQUAL, operation } from "../../../model/cigar.ts";
import { codonsOf, translate } from "../../../model/genetic_codes.ts";
import { type Hit, querySpan } from "../../../model/hit.ts";
import { CODON } from "../../../model/hsp.ts";
import { reverseComplement } from "../../../model/nucleotides.ts";
import type { ReferenceTable } from "../../reference/reference_table.ts";
import { intronBits } from "../scoring_schemes.ts";
import { startOf } from "../whole/anchors.ts";
import type { Direction, Point } from "../whole/path.ts";

/** Log-odds scores for 75% identity. A residue that repeats the last may be of a simple run. */
const IDENTICAL_BITS = 3.6;
const REPEATED_BITS = 1;
const DIFFERENT_BITS = -1.9;
/** How far an exon is looked for. Further, one that the search has missed would not be significant. */
const MAX_REACH = 10_000;
/** The search has found a longer exon, unless it masked it; then it is found in several steps. */
const MAX_RESIDUES = 100;
/** An HSP runs on into an intron for a few residues. */
const OVERSHOOT = 3 * CODON;
const UNKNOWN = "X".charCodeAt(0);

/** A protein beside one strand of a sequence. Positions are in bases, in the reference's direction. */
export class ProteinOnGenome {
  readonly #reference: ReferenceTable;
  readonly #model: Hit;
  readonly #residues: Uint8Array;
  readonly #length: number;

  /** `codons` are the protein's, and `hit` is one of its hits on that strand. */
  constructor(codons: Uint8Array, hit: Hit, reference: ReferenceTable) {
    this.#reference = reference;
    this.#model = hit;
    this.#length = codons.length;
    this.#residues = codonsOf(codons).map(translate);
    if (hit.reverse) this.#residues.reverse();
  }

  /** Whether the codon of a base of the protein gives its residue, with that base at `position`. */
  isAlike(query: number, position: number): boolean {
    const start = position - query % CODON;
    const residue = this.#residues[Math.floor(query / CODON)];
    return residue !== UNKNOWN && residue === this.#translation(start, start + CODON)[0];
  }

  /** Adds to a chain the exons that the search has missed, for being short or masked. */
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

  #exonsBeyond(hit: Hit, direction: Direction, limit: Point): Hit[] {
    const exons: Hit[] = [];
    for (let exon; (exon = this.#nextExon(exons.at(-1) ?? hit, direction, limit));) {
      exons.push(exon);
    }
    return exons;
  }

  /** The ungapped match that leads most over the cost of its intron, and of choosing its residues. */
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

    let best = { lead: 0, residue: 0, position: 0, count: 0 };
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
        if (bits - cost <= best.lead) continue;
        const residue = i + 1 - count;
        best = { lead: bits - cost, residue, position: diagonal + CODON * residue, count };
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

  /** The residue of the codon that starts at each position from `start` on, and ends by `end`. */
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
