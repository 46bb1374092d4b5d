/**
 * Reads from a pileup what the HTML report lists: the differences of most reads from the reference,
 * and the sites where many are clipped, which suggest a breakpoint. `reference` is the index of a
 * sequence, and positions count from 1. A base is reliable unless it has low quality or lies in an
 * error-rich end of its alignment.
 */

import { decodeText } from "../model/util/ascii.ts";
import type { Change } from "../model/effect.ts";
import { ALLELES, DELETED, type Pileup } from "./pileup.ts";

/** A position at which over half of the reads have the same change. */
export interface Difference extends Change {
  readonly reference: number;
  readonly reads: number;
  /** How many of those reads have a reliable base there. */
  readonly reliableReads: number;
  readonly depth: number;
}

/** A position before or after which many reads are clipped. */
export interface ClipSite {
  readonly reference: number;
  readonly position: number;
  readonly side: "before" | "after";
  readonly reads: number;
  readonly depth: number;
}

export interface SequenceBases {
  readonly lengths: readonly number[];
  bases(index: number, start: number, end: number): Uint8Array | undefined;
}

/**
 * Adapters and low-quality ends cause a few clips anywhere, whereas at a breakpoint about half of
 * the reads are clipped on each side.
 */
const MIN_CLIPPED = { reads: 3, share: 0.25 };

/**
 * Yields the substitutions and indels of the majority, in coordinate order. A substitution is
 * skipped if the reference's base is not A, C, G or T. All insertions at a position count together,
 * as do all deletions that start there, and one allele stands for them: the majority's, if there is
 * one.
 */
export function* differencesIn(pileup: Pileup, sequences: SequenceBases): Generator<Difference> {
  for (const { reference, position } of pileup.candidatePositions()) {
    const referenceBases = (length: number): string =>
      decodeText(sequences.bases(reference, position, position + length - 1)!);
    const { counts, reliableCounts, depth } = pileup.columnAt(reference, position);
    const allele = counts.findIndex((count) => 2 * count > depth);
    const from = allele >= 0 && allele !== DELETED ? referenceBases(1) : undefined;
    if (from && from !== ALLELES[allele] && ALLELES.includes(from)) {
      const [to, reads, reliableReads] = [ALLELES[allele], counts[allele], reliableCounts[allele]];
      yield { reference, position, from, to, reads, reliableReads, depth };
    }
    for (const kind of ["deletion", "insertion"] as const) {
      const events = pileup.eventsAt(reference, position, kind);
      if (events === undefined || 2 * events.count <= depth || depth === 0) continue;
      const { allele, count: reads, reliableCount: reliableReads } = events;
      const change = typeof allele === "string"
        ? { from: "", to: allele }
        : { from: referenceBases(allele), to: "" };
      yield { reference, position, ...change, reads, reliableReads, depth };
    }
  }
}

/**
 * Yields clip sites in coordinate order, except at the ends of a sequence, where clips are normal.
 */
export function* clipSitesIn(pileup: Pileup, lengths: readonly number[]): Generator<ClipSite> {
  for (const { reference, position } of pileup.candidatePositions()) {
    if (position === 1 || position === lengths[reference]) continue;
    for (const side of ["before", "after"] as const) {
      const reads = pileup.eventsAt(reference, position, `clip ${side}`)?.count ?? 0;
      if (reads < MIN_CLIPPED.reads) continue;
      const { depth } = pileup.columnAt(reference, position);
      if (reads >= MIN_CLIPPED.share * depth) yield { reference, position, side, reads, depth };
    }
  }
}
