import { SKIP } from "../../../model/cigar.ts";
import { type Hit, isSamePlace } from "../../../model/hit.ts";
import type { ReferenceTable } from "../../reference/reference_table.ts";
import { type Chain, chainHits } from "../whole/chain.ts";
import { passesThrough } from "../whole/passes_through.ts";
import { startOf } from "../whole/pins.ts";
import { Sequences } from "../whole/sequences.ts";
import { pathOf, spellPath } from "../whole/spell_path.ts";
import { signalCost } from "../whole/splice_signals.ts";
import { joinHits } from "./join_hits.ts";

const NO_BASES = new Uint8Array(0);

/**
 * Makes a read's alignments of its translated HSPs. Their bases may be too unlike to align, so the
 * search's columns stay, and only the joints between them are ours.
 */
export class CodonChainer {
  readonly #sequences: Sequences | undefined;
  readonly #isSpliced: boolean;

  constructor(reference: ReferenceTable, isSpliced: boolean) {
    this.#sequences = reference.store && new Sequences(reference);
    this.#isSpliced = isSpliced;
  }

  align(length: number, read: Uint8Array | undefined, hits: readonly Hit[]): Hit[] {
    const isSpliced = this.#isSpliced && hits[0].notes!.translation!.frames[1] !== "0";
    const taken: Hit[] = [];
    for (const chain of chainHits(hits, (hit) => hit.notes!.translation!.bits, isSpliced)) {
      // Bases that are alike translate alike in other frames too, which is no second place.
      const isShadow = taken.some((hit) =>
        chain.hits.some((part) => isSamePlace(hit, part) || passesThrough(hit, part, length))
      );
      if (!isShadow) taken.push(this.#lineOf(chain, length, read, isSpliced));
    }
    return taken;
  }

  #lineOf(chain: Chain, length: number, read: Uint8Array | undefined, isSpliced: boolean): Hit {
    const { best, hits, bits } = chain;
    if (hits.length === 1 && !isSpliced) return best;
    const sequences = this.#sequences;
    sequences?.select(read ?? NO_BASES, best.reference, best.reverse);
    const strand = best.notes!.translation!.frames[1][0] === "-" ? "-" : "+";
    const joined = joinHits(hits, {
      readLength: length,
      isSpliced,
      sequences: best.md && sequences,
      oddityOf: (site, direction) => sequences ? signalCost(sequences, site, direction, strand) : 0,
    });
    const start = startOf(joined, length);
    const path = pathOf(joined.cigar);
    const hasIntron = path.some((packed) => (packed & 15) === SKIP);
    const { score, bitScore, evalue } = best;
    const notes = {
      spliceStrand: hasIntron ? strand : undefined,
      isApproximate: hits.some((hit) => hit.notes!.isApproximate),
      translation: { ...best.notes!.translation!, bits },
    } as const;
    const source = { score, bitScore, evalue, notes };
    return best.md ? spellPath(sequences!, start, path, source) : { ...joined, ...source };
  }
}
