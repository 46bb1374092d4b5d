import { codeOf, SKIP } from "../../../model/cigar.ts";
import type { Hit, HitSource } from "../../../model/hit.ts";
import { bitsUnder, countEdits } from "../scoring_schemes.ts";
import { type AlignmentContext, extend } from "./banded/extend.ts";
import { fill } from "./banded/fill.ts";
import { withMissedExons } from "./splicing/missed_exons.ts";
import { rangeOfSureExons } from "./splicing/outer_exons.ts";
import { addPath, endOf, type Path, type Point } from "./path.ts";
import { splice } from "./splicing/splice.ts";
import { MIN_INTRON, signalCosts, type Strand, strandOf } from "./splicing/splice_signals.ts";
import { shiftGapsLeft, tracePath } from "./trace_path.ts";

/** Aligns between each two anchors, and extends from the first and the last. */
export function alignThroughAnchors(
  context: AlignmentContext,
  anchors: readonly Point[],
  source: HitSource,
): Hit {
  if (!context.isSpliced) return alignThrough(context, anchors, source);
  for (anchors = withMissedExons(context, anchors);;) {
    const hit = alignThrough(context, anchors, source);
    const { first, last } = rangeOfSureExons(context, hit);
    const kept = anchors.filter(({ subject }) => subject >= first - 1 && subject <= last);
    if (kept.length === anchors.length || kept.length === 0) return hit;
    anchors = kept;
  }
}

function alignThrough(
  context: AlignmentContext,
  anchors: readonly Point[],
  source: HitSource,
): Hit {
  const { sequences, scheme, isSpliced } = context;
  const head = extend(context, anchors[0], -1, { query: 0, subject: 0 }, scheme.endBonus).reverse();
  const limit = { query: sequences.queryLength, subject: sequences.subjectLength };
  const tail = extend(context, anchors[anchors.length - 1], 1, limit, scheme.endBonus);
  const start = endOf(anchors[0], head, -1);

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
