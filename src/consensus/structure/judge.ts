/**
 * Decides whether a hypothesis changes the draft (the working sequence), and how.
 *
 * Terms:
 * - A break is a place where several reads are soft-clipped. Its edge is where their alignments
 *   end, and its anchor lies shortly before that.
 * - A hypothesis is a break with the consensus of its clipped reads from the anchor on. Its share
 *   is the fraction of the fragments at the edge that support it.
 * - The landing is where the far end of that consensus aligns on the draft, if anywhere.
 * - A dead end is a break that almost no read aligns across.
 * - A fold-back is a library artefact in which a read continues into its own reverse complement.
 * - Positions are on the break's side: the strand of the draft on which the clips point right.
 * - `side.interval` and `side.boundary` convert between the side and the draft, and `side.edits`
 *   makes the draft's edit that replaces an interval of the side.
 * - `weights` count the fragments that agree with the consensus (supporting), are clipped with
 *   other sequence (diverging), align across the edge (crossing), or end at it (ending).
 * - A landing's `query` is the part of the consensus that aligns there.
 * - The draft's `referenceSpan` is its part that corresponds to the reference.
 * - `MAX_INDEL` is the longest indel that one alignment can hold, and `EDGE_SPREAD` is how far from
 *   an edge its reads may end. `isKnownSequence` says that the new bases align to some draft.
 * - The pileup's `aligned` counts all reads, `covering` counts fragments without their primers, and
 *   `depth` and `weightOf` estimate counts before downsampling.
 */

import { N } from "../../model/sequence/nucleotides.ts";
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
  /**
   * A join connects the edge to a landing ahead. A rearrangement duplicates, moves or inverts a
   * stretch. An extension adds new sequence at an end or over uncovered bases, and an insertion
   * adds it between covered bases.
   */
  readonly kind: "join" | "rearrangement" | "extension" | "insertion" | "rejected";
  readonly edits: readonly Edit[];
  /** Set where the reads go further than an extension may. */
  readonly isAtLimit?: boolean;
}

const REJECTED: Verdict = { kind: "rejected", edits: [] };

/**
 * A long deletion is not applied while this fraction of the reads lacks it, as beside a defective
 * genome.
 */
const MIN_FULL_LENGTH_SHARE = 0.02;
/**
 * A skipped stretch with this many covered bases is in the sample. A shorter one that seems
 * inverted is the loop of a hairpin.
 */
const MIN_CONTIG_BASES = 100;
/** New bases may grow only from a stretch of this length, or of half of a shorter reference. */
const MIN_ANCHORING_BASES = 300;
/** Beyond the end of an amplicon, a shorter overhang may be an unknown tail of its primer. */
const MAX_TAIL_BASES = 40;
/** A shorter overhang could be a chimera or a fold-back without aligning anywhere. */
const MAX_UNPLACED_BASES = 25;
/**
 * With amplicons, a long deletion is applied only if this fraction of the rest of the genome is
 * covered.
 */
const MIN_AMPLIFIED_SHARE = 0.9;
/** Insertions may add this much to a genome, or half of its length. More is taken for a host's. */
const MAX_INSERTED_BASES = 5000;
/** Ten N that follow a partly assembled insertion, to mark a gap of unknown length. */
const SEPARATOR = new Uint8Array(10).fill(N);
/** Two edges within this distance are the same place, since each is uncertain by `EDGE_SPREAD`. */
const NEAR = 2 * EDGE_SPREAD;
/** A hypothesis needs more than this share, unless `MIN_REPEAT_SHARE` applies. */
const MAJORITY = 1 / 2;
/**
 * The share needed where a repeat may be involved. If half of the genomes have a tandem
 * duplication, a third of the reads at its edge are clipped, since the last copy aligns across.
 */
const MIN_REPEAT_SHARE = 1 / 3;
/** How many reads that end at the edge it takes to cancel one that supports new sequence. */
const OPPOSING_READS_PER_VOTE = { amplicon: 20, shotgun: 3 };

/**
 * Classifies a hypothesis by its landing. Without one, it is new sequence. A landing ahead on the
 * same strand suggests an indel, one behind a tandem duplication, and any other a move or an
 * inversion.
 */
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
  // The consensus has extra bases, and then aligns again from before the anchor: a duplication.
  const repeatsBases = isAhead && skipped < 0 && landing.start < anchor && landing.query.start > 0;
  if (repeatsBases) {
    return shareOf(hypothesis) > MIN_REPEAT_SHARE ? { ...join(), kind: "rearrangement" } : REJECTED;
  }
  if (isAhead && skipped <= MAX_INDEL) {
    return weights.supporting > weights.crossing && shareOf(hypothesis) > MIN_REPEAT_SHARE
      ? join()
      : REJECTED;
  }
  const isBack = !landing.isReverse && !isAhead;
  if (isBack && !isDeadEnd(hypothesis, context)) return duplication(hypothesis, landing);
  if (shareOf(hypothesis) <= MAJORITY || !isDeadEnd(hypothesis, context)) return REJECTED;
  if (isAhead && isDeletion(hypothesis, landing, context)) return join();
  const isFacing = hasFacingBreak(hypothesis, context);
  const moved = isFacing ? move(hypothesis, landing, context) : undefined;
  // Past the reference's end, reads that align whole at the landing belong there, as in a terminal
  // repeat. Whole means that fewer than half of `EDGE_SPREAD` bases precede the aligned part.
  const belongsElsewhere = landing.query.start < EDGE_SPREAD / 2 &&
    edge >= side.interval(side.draft.referenceSpan).end - NEAR;
  if (moved || isFoldBack(hypothesis) || belongsElsewhere || isAhead && !isFacing) {
    return moved ?? REJECTED;
  }
  // The reads enter another copy of a repeat, or come round a circle.
  return extension(hypothesis, context);
}

/**
 * Whether the reads continue with the reverse complement of bases within `MAX_INDEL` of the edge.
 * Such reads must not extend the draft.
 */
export function isFoldBack({ landing, edge }: Hypothesis): boolean {
  return landing?.isReverse === true &&
    overlapLength(landing, { start: edge, end: edge }) > -MAX_INDEL;
}

/**
 * Whether too few reads align across a break for the draft's sequence there to be in the sample.
 */
export function isDeadEnd(
  { crossing, leaving }: Break,
  { minDepth }: Pick<JudgeContext, "minDepth">,
): boolean {
  const fragments = new Set(crossing.map(({ fragment }) => fragment)).size;
  return fragments < minDepth ||
    weightOf(crossing) < MIN_FULL_LENGTH_SHARE * (weightOf(crossing) + weightOf(leaving));
}

/**
 * Whether the reads that come from the other direction leave the draft at the same place. That is
 * expected where the sample has other sequence between two adjacent bases of the draft.
 */
function hasFacingBreak({ side, edge }: Break, { breaks }: JudgeContext): boolean {
  return breaks.some((other) =>
    other.side.isReverse !== side.isReverse && Math.abs(side.length - other.edge - edge) <= NEAR
  );
}

/**
 * Whether a long jump from the edge to the landing is a deletion in the genome. The skipped stretch
 * must lack reads, hold no primer site, and be less than half of the draft. With amplicons, the
 * rest of the genome must also have amplified, since a stray PCR product from one primer to a
 * distant one looks the same.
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
 * Adds one copy of a tandem repeat, for reads that land behind the edge on the same strand. The
 * copy runs from the landing to the edge.
 */
function duplication(hypothesis: Hypothesis, landing: Landing): Verdict {
  const { side, edge, anchor, bases } = hypothesis;
  if (shareOf(hypothesis) <= MIN_REPEAT_SHARE || edge - landing.start > MAX_INSERTED_BASES) {
    return REJECTED;
  }
  const copy = [
    bases.subarray(0, landing.query.end),
    side.bases({ start: landing.end, end: edge }),
  ];
  return {
    kind: "rearrangement",
    edits: side.edits({ start: anchor, end: edge }, concatenate(copy)),
  };
}

/**
 * Cuts out the contig at whose end the reads land, and inserts it after the edge, inverted if they
 * land on the other strand. The contig runs from the dead end at the landing (`entry`) to the next
 * dead end (`exit`). Undefined if there is no such contig.
 */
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
  // The genome's own ends stay in place, so that only the stretch between two junctions turns or
  // moves.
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
 * Whether enough reads go on with sequence that is new to all drafts. Those that end at the edge
 * count little against it: they may be a deep amplicon that a weak one overlaps, or a hot spot of
 * shearing.
 */
function outweighsEnds(
  { supporting, diverging, crossing, ending }: Hypothesis["weights"],
  { isAmplicons }: JudgeContext,
): boolean {
  // The reads of an amplicon that ends there also diverge, into their adapters.
  return supporting >
    crossing +
      (isAmplicons
        ? (diverging + ending) / OPPOSING_READS_PER_VOTE.amplicon
        : diverging + ending / OPPOSING_READS_PER_VOTE.shotgun);
}

/**
 * Adds the new bases of a hypothesis after the edge. They first overwrite the uncovered bases of
 * the draft there. Any that remain are inserted, as far as the limits on growth allow. It is
 * rejected unless enough reads support it, the break is a dead end or faces another, and the bases
 * before the edge are covered.
 */
function extension(hypothesis: Hypothesis, context: JudgeContext): Verdict {
  const { side, edge, anchor, weights } = hypothesis;
  const referenceLength = context.reference.length;
  const isLong = hypothesis.bases.length - (edge - anchor) >
    (context.isAmplicons ? MAX_TAIL_BASES : MAX_UNPLACED_BASES);
  const isSupported = isLong && !hypothesis.isKnownSequence
    ? outweighsEnds(weights, context)
    : shareOf(hypothesis) > MAJORITY;
  if (!isSupported) return REJECTED;
  const isOpen = isDeadEnd(hypothesis, context);
  if (!isOpen && !hasFacingBreak(hypothesis, context)) return REJECTED;
  if (!isAnchored(hypothesis, context)) return REJECTED;

  const next = isOpen ? endOfGap(hypothesis, context) : edge;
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

/**
 * Whether reads cover enough bases before the edge to rule out a chance match of host reads. A
 * reference shorter than twice `MIN_ANCHORING_BASES` needs only half of its length.
 */
function isAnchored({ side, edge, anchor }: Break, { pileup, reference }: JudgeContext): boolean {
  const needed = Math.min(MIN_ANCHORING_BASES, reference.length / 2);
  for (let position = anchor; position > edge - needed; position--) {
    if (side.valueAt(pileup.aligned, position) === 0) return false;
  }
  return true;
}

/**
 * The end of the uncovered stretch that follows the edge, or the edge if there is none. The draft's
 * bases up to there are unconfirmed, so an extension may overwrite them.
 */
function endOfGap({ side, edge }: Break, { pileup, minDepth }: JudgeContext): number {
  const isCovered = (position: number): boolean =>
    side.valueAt(pileup.aligned, position) >= minDepth;
  let next = edge;
  // A few of the leaving reads align a little further than the rest.
  while (next < edge + EDGE_SPREAD && isCovered(next) && !isCovered(edge + EDGE_SPREAD)) next++;
  if (isCovered(next)) return edge;
  while (next < side.length && !isCovered(next)) next++;
  return next;
}
