/**
 * Detects false terminal exons. A few bases of an adapter or a poly-A tail match by chance
 * somewhere within intron distance, and then look like a short first or last exon.
 *
 * The spliced aligner drops such exons from a hit (an alignment of a read), and aligns it again. A
 * splice signal is the two bases at an end of an intron, such as GT or AG.
 */

import { codeOf, consumesReference, lengthOf, SKIP } from "../../../../model/sam/cigar.ts";
import type { Hit } from "../../../../model/sam/hit.ts";
import { bitsOf, intronBits } from "../../scoring_schemes.ts";
import type { AlignmentContext } from "../banded/extend.ts";
import { signalCost } from "./splice_signals.ts";
import { sliceHit } from "../trace_path.ts";

/**
 * The penalty for a splice site without a signal: 4 bits for the two bases, plus 8 because fewer
 * than 1 real site in 256 lacks them.
 */
const MISSING_SIGNAL_BITS = 4 + 8;

/**
 * The reference range of a hit (1-based, inclusive), without its first or last exon if that exon's
 * bit score is less than the cost of its intron and of any missing splice signals. The aligner
 * drops the anchors outside this range, and aligns the read again.
 */
export function rangeOfSupportedExons(
  { sequences }: AlignmentContext,
  hit: Hit,
): { first: number; last: number } {
  /** The 0-based, half-open reference range of each intron. */
  const introns: [number, number][] = [];
  let position = hit.start - 1;
  for (const packed of hit.cigar) {
    if (codeOf(packed) === SKIP) introns.push([position, position + lengthOf(packed)]);
    if (consumesReference(codeOf(packed))) position += lengthOf(packed);
  }
  if (introns.length === 0) return { first: hit.start, last: hit.end };

  /** Whether the exon from `first` to `last` scores enough to justify this intron. */
  const isSupported = (first: number, last: number, [start, end]: [number, number]): boolean => {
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
    first: isSupported(hit.start, head[0], head) ? hit.start : head[1] + 1,
    last: isSupported(tail[1] + 1, hit.end, tail) ? hit.end : tail[0],
  };
}
