/**
 * Chains the HSPs of a translated search (blastx, tblastn, tblastx or blastp), so that the mapper
 * policy can write one record per locus instead of one per HSP.
 *
 * A hit is an HSP with a CIGAR in bases, and a chain is a set of collinear hits. A hit's
 * `translation.frames` holds the reading frames of query and subject, with "0" for a protein.
 * `standIns` are placeholder codons for a read that is a protein. A hit has `md`, its MD tag, only
 * if both sides have real bases. `isSamePlace` and `passesThrough` test whether two hits share a
 * diagonal, at an end or in the middle.
 */

import { codeOf, SKIP } from "../../../model/sam/cigar.ts";
import { type Hit, isSamePlace } from "../../../model/sam/hit.ts";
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
/**
 * The search for missed exons is slow, so it is done only at this many of a protein's best loci.
 */
const MAX_COMPLETED_LOCI = 3;

/**
 * Joins a read's translated HSPs into one alignment per locus. The nucleotides may be too diverged
 * to realign, so the search's columns are kept, and only the junctions between HSPs are computed.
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

  /** The read's alignments, best first. Introns are allowed only on a nucleotide reference. */
  align(read: ReadToAlign, hits: readonly Hit[]): Hit[] {
    const { length } = read;
    const isSpliced = this.#isSpliced && hits[0].notes!.translation!.frames[1] !== "0";
    if (isSpliced) hits = hits.flatMap((hit) => cutAtIntrons(hit, length));
    const taken: Hit[] = [];
    for (const chain of chainHits(hits, (hit) => hit.notes!.translation!.bits, isSpliced)) {
      // Similar nucleotides give HSPs in several frames at one locus. Keep only the best.
      const isSameLocus = taken.some((hit) =>
        chain.hits.some((part) => isSamePlace(hit, part) || passesThrough(hit, part, length))
      );
      if (!isSameLocus) taken.push(this.#joinChain(chain, read, isSpliced, taken.length));
    }
    return taken;
  }

  /**
   * Joins one chain into a single hit, with the scores of its best HSP. `rank` is the number of
   * better loci. In spliced mode, the best loci of a protein are also searched for missed exons.
   */
  #joinChain(chain: Chain, read: ReadToAlign, isSpliced: boolean, rank: number): Hit {
    const { length, bases, standIns } = read;
    const { best, hits, bits } = chain;
    if (hits.length === 1 && !isSpliced) return best;
    const sequences = this.#sequences;
    sequences?.select(bases ?? NO_BASES, best.reference, best.reverse);
    const strand = best.notes!.translation!.frames[1][0] === "-" ? "-" : "+";
    const isProtein = best.notes!.translation!.frames[0] === "0";
    const codons = isProtein ? bases ?? standIns : undefined;
    const protein = sequences && codons && new ProteinOnGenome(codons, best, this.#reference);
    const seeksMissedExons = protein && isSpliced && rank < MAX_COMPLETED_LOCI;
    const joined = joinHits(seeksMissedExons ? protein.withMissedExons(hits) : hits, {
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
