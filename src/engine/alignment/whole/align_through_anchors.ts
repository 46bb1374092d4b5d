/**
 * Base-level alignment of one chain. An anchor is a point, inside an exact match, that the
 * alignment must pass through. Anchors divide the read into short stretches that are aligned
 * separately.
 *
 * A chain is a set of collinear matches of a read at one locus, and the result is a hit: an
 * alignment with a CIGAR and an MD tag. A path is a CIGAR under construction. `context` holds the
 * read, the reference sequence and the scoring scheme.
 */

import { codeOf, SKIP } from "../../../model/sam/cigar.ts";
import type { Hit, HitSource } from "../../../model/sam/hit.ts";
import { bitsUnder, countEdits } from "../scoring_schemes.ts";
import { type AlignmentContext, extend } from "./banded/extend.ts";
import { fill } from "./banded/fill.ts";
import { withMissedExons } from "./splicing/missed_exons.ts";
import { rangeOfSupportedExons } from "./splicing/outer_exons.ts";
import { addPath, endOf, type Path, type Point } from "./path.ts";
import { splice } from "./splicing/splice.ts";
import { MIN_INTRON, signalCosts, type Strand, strandOf } from "./splicing/splice_signals.ts";
import { shiftGapsLeft, tracePath } from "./trace_path.ts";

/**
 * Aligns the read through `anchors`, and copies the search's scores from `source`.
 *
 * In spliced mode, it first adds anchors for short exons that the search missed. It then drops any
 * terminal exon that scores too little to justify its intron, and realigns until none is left to
 * drop.
 */
export function alignThroughAnchors(
  context: AlignmentContext,
  anchors: readonly Point[],
  source: HitSource,
): Hit {
  if (!context.isSpliced) return fillAndExtend(context, anchors, source);
  for (anchors = withMissedExons(context, anchors);;) {
    const hit = fillAndExtend(context, anchors, source);
    const { first, last } = rangeOfSupportedExons(context, hit);
    const kept = anchors.filter(({ subject }) => subject >= first - 1 && subject <= last);
    if (kept.length === anchors.length || kept.length === 0) return hit;
    anchors = kept;
  }
}

/**
 * Aligns the stretch between each pair of consecutive anchors, and extends outwards from the first
 * and the last. If the result has introns, the splice signals of both transcript strands are tried,
 * and the alignment with the higher score is returned.
 */
function fillAndExtend(
  context: AlignmentContext,
  anchors: readonly Point[],
  source: HitSource,
): Hit {
  const { sequences, scheme, isSpliced } = context;
  const head = extend(context, anchors[0], -1, { query: 0, subject: 0 }, scheme.endBonus).reverse();
  const limit = { query: sequences.queryLength, subject: sequences.subjectLength };
  const tail = extend(context, anchors[anchors.length - 1], 1, limit, scheme.endBonus);
  const start = endOf(anchors[0], head, -1);

  /** The whole path, with introns placed at the splice signals of this transcript strand. */
  const pathOn = (strand: Strand): Path => {
    const path = head.slice();
    for (let i = 1; i < anchors.length; i++) {
      const [from, to] = [anchors[i - 1], anchors[i]];
      const skip = to.subject - from.subject - (to.query - from.query);
      const hasIntron = isSpliced && skip >= MIN_INTRON;
      addPath(path, hasIntron ? splice(context, from, to, strand) : fill(context, from, to));
    }
    addPath(path, tail);
    shiftGapsLeft(sequences, start, path);
    return path;
  };
  const path = pathOn("+");
  if (!isSpliced || !path.some((packed) => codeOf(packed) === SKIP)) {
    return tracePath(sequences, start, path, source);
  }

  const [plus, minus] = [path, pathOn("-")].map((path, index) => {
    const notes = { ...source.notes, spliceStrand: strandOf(sequences, start.subject, path) };
    const hit = tracePath(sequences, start, path, { ...source, notes });
    const signalCost = signalCosts(sequences, start.subject, path, index === 0 ? "+" : "-");
    return {
      hit,
      bits: bitsUnder(countEdits(hit), scheme) -
        signalCost * scheme.nonCanonicalPenalty * scheme.bitsPerPoint,
    };
  });
  return minus.bits > plus.bits ? minus.hit : plus.hit;
}
