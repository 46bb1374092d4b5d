import { codeOf, consumesReference, lengthOf, SKIP } from "../../../../model/cigar.ts";
import type { Hit } from "../../../../model/hit.ts";
import { bitsOf, intronBits } from "../../scoring_schemes.ts";
import type { AlignmentContext } from "../banded/extend.ts";
import { signalCost } from "./splice_signals.ts";
import { sliceHit } from "../trace_path.ts";

/** A signal's two bases are worth 4 bits, and under one real splice site in 2^8 lacks them. */
const MISSING_SIGNAL_BITS = 4 + 8;

/**
 * A hit's reference range without its first or last exon, where that does not pay for its intron.
 * An adapter or a tail matches a few bases somewhere within an intron's reach.
 */
export function rangeOfSureExons(
  { sequences }: AlignmentContext,
  hit: Hit,
): { first: number; last: number } {
  /** The reference bases before each intron, and up to its end. */
  const introns: [number, number][] = [];
  let position = hit.start - 1;
  for (const packed of hit.cigar) {
    if (codeOf(packed) === SKIP) introns.push([position, position + lengthOf(packed)]);
    if (consumesReference(codeOf(packed))) position += lengthOf(packed);
  }
  if (introns.length === 0) return { first: hit.start, last: hit.end };

  const pays = (first: number, last: number, [start, end]: [number, number]): boolean => {
    const exon = sliceHit(sequences, hit, first, last);
    const missingSignals = Math.min(
      ...(["+", "-"] as const).map((strand) =>
        signalCost(sequences, start, 1, strand) + signalCost(sequences, end, -1, strand)
      ),
    );
    return exon !== undefined &&
      bitsOf(exon) >= intronBits(end - start) + MISSING_SIGNAL_BITS * missingSignals;
  };
  const [head, tail] = [introns[0], introns.at(-1)!];
  return {
    first: pays(hit.start, head[0], head) ? hit.start : head[1] + 1,
    last: pays(tail[1] + 1, hit.end, tail) ? hit.end : tail[0],
  };
}
