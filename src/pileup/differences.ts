import { decodeText } from "../model/ascii.ts";
import type { Change } from "../model/effect.ts";
import { ALLELES, DELETED, type Pileup } from "./pileup.ts";

/** A place where most reads have one change. */
export interface Difference extends Change {
  readonly reference: number;
  readonly reads: number;
  /** The summed weights of those reads. */
  readonly weight: number;
  readonly depth: number;
}

/** A place where the alignments of many reads end, though the reads go on. */
export interface ClipSite {
  readonly reference: number;
  readonly position: number;
  readonly side: "before" | "after";
  readonly reads: number;
  readonly depth: number;
}

export interface PiledSequences {
  readonly lengths: readonly number[];
  bases(index: number, start: number, end: number): Uint8Array | undefined;
}

/** Adapters and poor ends clip a few reads anywhere. Each side of a breakpoint clips about half. */
const MIN_CLIPPED = { reads: 3, share: 0.25 };

/** In the order of the sequences. */
export function* differencesIn(pileup: Pileup, sequences: PiledSequences): Generator<Difference> {
  for (const { reference, position } of pileup.notablePositions()) {
    const textOf = (length: number): string =>
      decodeText(sequences.bases(reference, position, position + length - 1)!);
    const { counts, weights, depth } = pileup.columnAt(reference, position);
    const allele = counts.findIndex((count) => 2 * count > depth);
    const from = allele >= 0 && allele !== DELETED ? textOf(1) : undefined;
    if (from && from !== ALLELES[allele] && ALLELES.includes(from)) {
      const [to, reads, weight] = [ALLELES[allele], counts[allele], weights[allele]];
      yield { reference, position, from, to, reads, weight, depth };
    }
    for (const kind of ["deletion", "insertion"] as const) {
      const events = pileup.eventsAt(reference, position, kind);
      if (events === undefined || 2 * events.count <= depth || depth === 0) continue;
      const { allele, count: reads, weight } = events;
      const change = typeof allele === "string"
        ? { from: "", to: allele }
        : { from: textOf(allele), to: "" };
      yield { reference, position, ...change, reads, weight, depth };
    }
  }
}

/** In the order of the sequences. Their own ends clip reads too, and do not count. */
export function* clipSitesIn(pileup: Pileup, lengths: readonly number[]): Generator<ClipSite> {
  for (const { reference, position } of pileup.notablePositions()) {
    if (position === 1 || position === lengths[reference]) continue;
    for (const side of ["before", "after"] as const) {
      const reads = pileup.eventsAt(reference, position, `clip ${side}`)?.count ?? 0;
      if (reads < MIN_CLIPPED.reads) continue;
      const { depth } = pileup.columnAt(reference, position);
      if (reads >= MIN_CLIPPED.share * depth) yield { reference, position, side, reads, depth };
    }
  }
}
