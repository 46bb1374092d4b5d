/** Decides what a hypothesis does to the draft. Positions are those of the hypothesis's side. */

import { N } from "../../model/nucleotides.ts";
import { MAX_INDEL } from "../alignment/aligner.ts";
import type { DraftPileup } from "../calling/pileup.ts";
import type { Edit } from "../draft.ts";
import { concatenate, type Interval, overlapLength, reverseComplementOf } from "../sequence.ts";
import { type Break, EDGE_SPREAD, weightOf } from "./breaks.ts";
import { type Hypothesis, type Landing, shareOf } from "./hypotheses.ts";

export interface JudgeContext {
  readonly pileup: DraftPileup;
  /** All breaks of the draft, on both sides. */
  readonly breaks: readonly Break[];
  readonly reference: Uint8Array;
  /** The most bases by which each end may grow past the reference. */
  readonly maxExtension: number;
  readonly isAmplicons: boolean;
  readonly minDepth: number;
}

export interface Verdict {
  readonly kind: "join" | "rearrangement" | "extension" | "insertion" | "rejected";
  readonly edits: readonly Edit[];
  /** Set where the reads go further than an extension may. */
  readonly isAtLimit?: boolean;
}

const REJECTED: Verdict = { kind: "rejected", edits: [] };

/** The full-length form stands against a long deletion while it has this share of the reads. */
const MIN_FULL_LENGTH_SHARE = 0.02;
/** A skipped stretch with this many covered bases is in the sample. A shorter one that seems inverted is the loop of a hairpin. */
const MIN_CONTIG_BASES = 100;
/** New bases may grow only from a stretch of this length, or of half of a shorter reference. */
const MIN_ANCHORING_BASES = 300;
/** Beyond the end of an amplicon, a shorter overhang may be an unknown tail of its primer. */
const MAX_TAIL_BASES = 40;
/** A shorter overhang could be a chimera or a fold-back without aligning anywhere. */
const MAX_UNPLACED_BASES = 25;
const MIN_AMPLIFIED_SHARE = 0.9;
/** Insertions may add this much to a genome, or half of its length. More is taken for a host's. */
const MAX_INSERTED_BASES = 5000;
/** Marks a gap of unknown length. */
const SEPARATOR = new Uint8Array(10).fill(N);
const NEAR = 2 * EDGE_SPREAD;

export function judge(hypothesis: Hypothesis, context: JudgeContext): Verdict {
  const { landing, edge, anchor, weights, side } = hypothesis;
  if (landing === undefined) return extension(hypothesis, context);
  // The length by which the landing lies ahead of where the draft would have it.
  const skipped = landing.end - anchor - landing.query.end;
  const join = (): Verdict => ({
    kind: "join",
    edits: side.edits(
      { start: anchor, end: landing.end },
      hypothesis.bases.subarray(0, landing.query.end),
    ),
  });
  const isAhead = !landing.isReverse && landing.end > edge;
  const repeatsBases = isAhead && skipped < 0 && landing.start < anchor && landing.query.start > 0;
  if (repeatsBases) {
    return shareOf(hypothesis) > 1 / 3 ? { ...join(), kind: "rearrangement" } : REJECTED;
  }
  if (isAhead && skipped <= MAX_INDEL) {
    return weights.supporting > weights.crossing && shareOf(hypothesis) > 1 / 3 ? join() : REJECTED;
  }
  const isBack = !landing.isReverse && !isAhead;
  if (isBack && !isDeadEnd(hypothesis, context)) return duplication(hypothesis, landing);
  if (shareOf(hypothesis) <= 1 / 2 || !isDeadEnd(hypothesis, context)) return REJECTED;
  if (isAhead && isDeletion(hypothesis, landing, context)) return join();
  const isFacing = hasFacingBreak(hypothesis, context);
  const moved = isFacing ? move(hypothesis, landing, context) : undefined;
  // Past the reference's end, reads that align whole at the landing belong there, as in a terminal repeat.
  const belongsElsewhere = landing.query.start < EDGE_SPREAD / 2 &&
    edge >= side.interval(side.draft.referenceSpan).end - NEAR;
  if (moved || isFoldBack(hypothesis) || belongsElsewhere || isAhead && !isFacing) {
    return moved ?? REJECTED;
  }
  // The reads enter another copy of a repeat, or come round a circle.
  return extension(hypothesis, context);
}

/** Whether the reads go on with the reverse complement of bases next to the edge. */
export function isFoldBack({ landing, edge }: Hypothesis): boolean {
  return landing?.isReverse === true &&
    overlapLength(landing, { start: edge, end: edge }) > -MAX_INDEL;
}

/** Whether too few reads follow the draft across a break for that form to be in the sample. */
export function isDeadEnd(
  { crossing, leaving }: Break,
  { minDepth }: Pick<JudgeContext, "minDepth">,
): boolean {
  const fragments = new Set(crossing.map(({ fragment }) => fragment)).size;
  return fragments < minDepth ||
    weightOf(crossing) < MIN_FULL_LENGTH_SHARE * (weightOf(crossing) + weightOf(leaving));
}

/** Whether the reads that come from the other direction leave the draft at the same place. */
function hasFacingBreak({ side, edge }: Break, { breaks }: JudgeContext): boolean {
  return breaks.some((other) =>
    other.side.isReverse !== side.isReverse && Math.abs(side.length - other.edge - edge) <= NEAR
  );
}

/**
 * A long deletion needs the skipped stretch to be absent, and may not remove most of the genome. A
 * stray PCR product from one primer to a distant one looks the same, and so amplicons show a deletion
 * only if it skips no primer site and the rest of the genome has amplified.
 */
function isDeletion(
  { side, edge, weights }: Hypothesis,
  landing: Landing,
  context: JudgeContext,
): boolean {
  const { pileup, minDepth, isAmplicons } = context;
  const skipped = { start: edge, end: landing.start };
  let [inside, outside] = [0, 0];
  for (let position = 0; position < side.length; position++) {
    const isCovered = side.valueAt(pileup.covering, position) >= minDepth;
    if (position < skipped.start + NEAR || position >= skipped.end - NEAR) {
      outside += Number(isCovered);
    } else if (
      isCovered &&
      side.valueAt(pileup.depth, position) >= MIN_FULL_LENGTH_SHARE * weights.supporting
    ) inside++;
  }
  const rest = side.length - (skipped.end - skipped.start);
  const skipsPrimer = side.draft.primerSites.some((site) =>
    overlapLength(side.interval(site), skipped) >= -EDGE_SPREAD
  );
  return inside < MIN_CONTIG_BASES && rest > side.length / 2 && !skipsPrimer &&
    (!isAmplicons || outside >= MIN_AMPLIFIED_SHARE * rest);
}

/**
 * Reads that step back show one more copy of a tandem repeat. If all genomes have it, half of the
 * reads at the edge step back. So a third of the reads stands for half of the genomes.
 */
function duplication(hypothesis: Hypothesis, landing: Landing): Verdict {
  const { side, edge, anchor, bases } = hypothesis;
  if (shareOf(hypothesis) <= 1 / 3 || edge - landing.start > MAX_INSERTED_BASES) return REJECTED;
  const copy = [
    bases.subarray(0, landing.query.end),
    side.bases({ start: landing.end, end: edge }),
  ];
  return {
    kind: "rearrangement",
    edits: side.edits({ start: anchor, end: edge }, concatenate(copy)),
  };
}

/** Moves the contig at whose end the reads land to follow the edge, inverted if they land in reverse. */
function move(
  hypothesis: Hypothesis,
  landing: Landing,
  context: JudgeContext,
): Verdict | undefined {
  const { side, edge, anchor, bases } = hypothesis;
  const cuts = context.breaks.filter((one) => isDeadEnd(one, context))
    .map((one) => side.boundary(one.side.boundary(one.edge)));
  const [entry, step] = landing.isReverse ? [landing.end, -1] : [landing.start, 1];
  if (!cuts.some((cut) => Math.abs(cut - entry) <= NEAR)) return;
  // Gaps in coverage move with the contig, since nothing says that they lie elsewhere.
  const inner = landing.isReverse ? landing.start : landing.end;
  // The genome's own ends stay in place, so that only the stretch between two junctions turns or moves.
  const [cut] = cuts.filter((cut) =>
    step * (cut - inner) >= -NEAR && Math.min(cut, side.length - cut) > NEAR
  )
    .sort((a, b) => step * (a - b));
  if (cut === undefined) return;
  const exit = step * (cut - inner) >= 0 ? cut : inner;
  const contig: Interval = { start: Math.min(entry, exit), end: Math.max(entry, exit) };
  const removed = contig.start > anchor - NEAR
    ? { start: Math.max(edge, contig.start), end: contig.end }
    : { start: contig.start, end: Math.min(anchor, contig.end) };
  if (
    contig.start <= anchor - NEAR && contig.end >= edge + NEAR ||
    removed.end - removed.start < MIN_CONTIG_BASES
  ) return;
  const rest = side.bases({ start: Math.min(inner, exit), end: Math.max(inner, exit) });
  const moved = [
    bases.subarray(0, landing.query.end),
    landing.isReverse ? reverseComplementOf(rest) : rest,
  ];
  return {
    kind: "rearrangement",
    edits: [
      ...side.edits({ start: anchor, end: edge }, concatenate(moved)),
      ...side.edits(removed, new Uint8Array(0)),
    ],
  };
}

/**
 * Whether enough reads go on with sequence that is new to all drafts. Those that end at the edge count
 * little against it: they may be a deep amplicon that a weak one overlaps, or a hot spot of shearing.
 */
function outweighsEnds(
  { supporting, diverging, crossing, ending }: Hypothesis["weights"],
  { isAmplicons }: JudgeContext,
): boolean {
  // The reads of an amplicon that ends there also diverge, into their adapters.
  return supporting > crossing + (isAmplicons ? (diverging + ending) / 20 : diverging + ending / 3);
}

/** Adds new bases after the edge. They replace uncovered bases of the draft, and are inserted past those. */
function extension(hypothesis: Hypothesis, context: JudgeContext): Verdict {
  const { side, edge, anchor, weights } = hypothesis;
  const { pileup, minDepth, reference: { length: referenceLength } } = context;
  const isLong = hypothesis.bases.length - (edge - anchor) >
    (context.isAmplicons ? MAX_TAIL_BASES : MAX_UNPLACED_BASES);
  const isSupported = isLong && !hypothesis.isKnownSequence
    ? outweighsEnds(weights, context)
    : shareOf(hypothesis) > 1 / 2;
  if (!isSupported) return REJECTED;
  const isOpen = isDeadEnd(hypothesis, context);
  if (!isOpen && !hasFacingBreak(hypothesis, context)) return REJECTED;
  const needed = Math.min(MIN_ANCHORING_BASES, referenceLength / 2);
  for (let position = anchor; position > edge - needed; position--) {
    if (side.valueAt(pileup.aligned, position) === 0) return REJECTED;
  }

  let next = edge;
  const isCovered = (position: number): boolean =>
    side.valueAt(pileup.aligned, position) >= minDepth;
  // A few of the leaving reads align a little further than the rest.
  while (isOpen && next < edge + EDGE_SPREAD && isCovered(next) && !isCovered(edge + EDGE_SPREAD)) {
    next++;
  }
  if (isOpen && !isCovered(next)) { while (next < side.length && !isCovered(next)) next++; }
  else next = edge;

  const span = side.interval(side.draft.referenceSpan);
  const isLast = next >= side.length;
  const growth = isLast
    ? span.end + context.maxExtension - side.length
    : Math.max(MAX_INSERTED_BASES, referenceLength / 2) - (span.end - span.start - referenceLength);
  const room = next - anchor;
  const bases = hypothesis.bases.subarray(0, room + Math.max(0, growth));
  const replaced = Math.min(room, bases.length);
  const edits = side.edits({ start: anchor, end: anchor + replaced }, bases.subarray(0, replaced));
  // Filling the gap may close it. Only if reads still leave after that is the sample longer here.
  const mayClose = !isLast && next - edge > EDGE_SPREAD &&
    side.valueAt(side.draft.bases, next - 1) !== N;
  const grows = bases.length > room && !mayClose && (isLast || isLong);
  if (grows) {
    const inserted = concatenate([bases.subarray(room), ...isLast ? [] : [SEPARATOR]]);
    edits.push(...side.edits({ start: next, end: next }, inserted));
  }
  return {
    kind: grows && !isLast ? "insertion" : "extension",
    edits,
    isAtLimit: bases.length < hypothesis.bases.length,
  };
}
