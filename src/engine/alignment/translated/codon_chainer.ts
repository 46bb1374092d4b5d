import { codeOf, SKIP } from "../../../model/cigar.ts";
import { type Hit, isSamePlace } from "../../../model/hit.ts";
import type { ReadToAlign } from "../../join/matched.ts";
import type { ReferenceTable } from "../../reference/reference_table.ts";
import { passesThrough, startOf } from "../whole/anchors.ts";
import { type Chain, chainHits } from "../whole/chaining/chain.ts";
import { Sequences } from "../whole/sequences.ts";
import { signalCost } from "../whole/splicing/splice_signals.ts";
import { pathOf, tracePath } from "../whole/trace_path.ts";
import { cutAtIntrons } from "./cut_at_introns.ts";
import { joinHits } from "./join_hits.ts";
import { ProteinOnGenome } from "./protein_on_genome.ts";

const NO_BASES = new Uint8Array(0);
/** Looking for missed exons is slow, so only the best members of a gene family get it. */
const MAX_COMPLETED_LOCI = 3;

/**
 * Makes a read's alignments of its translated HSPs. Their bases may be too unlike to align, so the
 * search's columns stay, and only the joints between them are ours.
 */
export class CodonChainer {
  readonly #sequences: Sequences | undefined;
  readonly #reference: ReferenceTable;
  readonly #isSpliced: boolean;

  constructor(reference: ReferenceTable, isSpliced: boolean) {
    this.#sequences = reference.store && new Sequences(reference);
    this.#reference = reference;
    this.#isSpliced = isSpliced;
  }

  align(read: ReadToAlign, hits: readonly Hit[]): Hit[] {
    const { length } = read;
    const isSpliced = this.#isSpliced && hits[0].notes!.translation!.frames[1] !== "0";
    if (isSpliced) hits = hits.flatMap((hit) => cutAtIntrons(hit, length));
    const taken: Hit[] = [];
    for (const chain of chainHits(hits, (hit) => hit.notes!.translation!.bits, isSpliced)) {
      // Similar bases give HSPs in several frames at one locus. Only the best of those is kept.
      const isShadow = taken.some((hit) =>
        chain.hits.some((part) => isSamePlace(hit, part) || passesThrough(hit, part, length))
      );
      if (!isShadow) taken.push(this.#lineOf(chain, read, isSpliced, taken.length));
    }
    return taken;
  }

  #lineOf(chain: Chain, read: ReadToAlign, isSpliced: boolean, rank: number): Hit {
    const { length, bases, standIns } = read;
    const { best, hits, bits } = chain;
    if (hits.length === 1 && !isSpliced) return best;
    const sequences = this.#sequences;
    sequences?.select(bases ?? NO_BASES, best.reference, best.reverse);
    const strand = best.notes!.translation!.frames[1][0] === "-" ? "-" : "+";
    const isProtein = best.notes!.translation!.frames[0] === "0";
    const codons = isProtein ? bases ?? standIns : undefined;
    const protein = sequences && codons && new ProteinOnGenome(codons, best, this.#reference);
    const isCompleted = protein && isSpliced && rank < MAX_COMPLETED_LOCI;
    const joined = joinHits(isCompleted ? protein.withMissedExons(hits) : hits, {
      readLength: length,
      isSpliced,
      isProtein,
      isAlike: protein
        ? protein.isAlike.bind(protein)
        : best.md && sequences?.isMatch.bind(sequences),
      signalCostAt: (site, direction) =>
        sequences ? signalCost(sequences, site, direction, strand) : 0,
    });
    const start = startOf(joined, length);
    const path = pathOf(joined.cigar);
    const hasIntron = path.some((packed) => codeOf(packed) === SKIP);
    const { score, bitScore, evalue } = best;
    const notes = {
      spliceStrand: hasIntron ? strand : undefined,
      isApproximate: hits.some((hit) => hit.notes!.isApproximate),
      translation: { ...best.notes!.translation!, bits },
    } as const;
    const source = { score, bitScore, evalue, notes };
    return best.md ? tracePath(sequences!, start, path, source) : { ...joined, ...source };
  }
}
