/**
 * Finds the structural changes that soft-clipped reads support on one draft (the working sequence
 * of a genome).
 *
 * Terms:
 * - A break is a place where several reads are clipped. Its edge is where their alignments end, and
 *   its anchor lies shortly before that.
 * - A hypothesis is a break with the consensus of its clipped reads. Its landing is where the far
 *   end of that consensus aligns on the draft.
 * - A verdict has the edits that a hypothesis leads to, if any.
 * - A side is the draft viewed forward or reverse-complemented, so that the clips point right.
 * - A tip is the last covered stretch at an end of the draft.
 * - A hypothesis's share is the fraction of the fragments at its edge that support it. Its
 *   `weights` count those, and the fragments that align across the edge (crossing) or end at it.
 * - A placement is a read's alignment. A fold-back is a library artefact in which a read continues
 *   into its own reverse complement.
 */

import { decodeText } from "../../model/util/ascii.ts";
import type { Draft, Edit } from "../draft.ts";
import type { Placement } from "../reads/fragment.ts";
import { type Interval, overlapsAny, reverseComplementOf } from "../sequence.ts";
import { findBreaks, mayMatter, MIN_BREAK_SHARE } from "./breaks.ts";
import { type Hypothesis, type HypothesisContext, hypothesisOf, shareOf } from "./hypotheses.ts";
import { isDeadEnd, isFoldBack, judge, type JudgeContext, type Verdict } from "./judge.ts";
import { Side } from "./side.ts";

/**
 * A join that many reads have, but the draft does not. Both positions are boundaries of the draft.
 */
export interface DraftJunction {
  readonly from: number;
  readonly to: number;
  readonly isInverted: boolean;
  readonly reads: number;
  readonly share: number;
}

export interface Structure {
  /** Each change is one or two edits that must be applied together. The surest come first. */
  readonly changes: readonly (readonly Edit[])[];
  /**
   * Changes that insert or move sequence. They must wait until the bases around them are settled.
   */
  readonly insertions: readonly (readonly Edit[])[];
  /** The ends of the sequence beyond a place where the reads go two ways. */
  readonly contestedTips: readonly Interval[];
  readonly junctions: readonly DraftJunction[];
  /** The boundaries at which reads leave the draft and none follow it. */
  readonly deadEnds: readonly number[];
  /** Whether the reads go further than the draft may grow. */
  readonly isAtLimit: boolean;
}

/** Fewer reads than this over one junction may be copies of a single chimera. */
const MIN_REPORTED_READS = 10;
/** Two extensions overlap if they share an exact match of this length. */
const OVERLAP_PROBE_BASES = 20;
/** A tip is contested only if the coverage ends within this distance of the break. */
const MAX_TIP_BASES = 100;
/** The least number of reads with other sequence, for each read that matches the tip. */
const MIN_CONTESTING_RATIO = 0.5;
/** The least length of that other sequence. A shorter clip may be a mismatch near a read's end. */
const MIN_CONTESTING_BASES = 5;

/** Judges the breaks in the `unsettled` intervals of a draft: those where reads were realigned. */
export function resolveStructure(
  draft: Draft,
  placements: readonly Placement[],
  unsettled: readonly Interval[],
  context: HypothesisContext & Omit<JudgeContext, "breaks">,
): Structure {
  const breaks = [false, true].flatMap((isReverse) =>
    findBreaks(new Side(draft, isReverse), placements, context.pileup, context.minDepth)
  );
  const judged = breaks
    .filter(({ side, anchor, edge }) =>
      overlapsAny(unsettled, side.interval({ start: anchor, end: edge }))
    )
    .filter(mayMatter)
    .flatMap((one) => hypothesisOf(one, context) ?? [])
    .map((hypothesis) => ({ hypothesis, verdict: judge(hypothesis, { ...context, breaks }) }));
  const unapplied = judged.filter(({ verdict }) => verdict.edits.length === 0);
  return {
    ...compatibleChanges(judged.filter(({ verdict }) => verdict.edits.length > 0)),
    contestedTips: unapplied.flatMap(({ hypothesis }) => contestedTip(hypothesis, context) ?? []),
    junctions: unapplied.filter(({ verdict }) => verdict.kind === "rejected").flatMap((
      { hypothesis },
    ) => junctionOf(hypothesis) ?? []),
    // A dead end has almost no read across it, and most of its fragments agree on other sequence.
    deadEnds: unapplied.filter(({ hypothesis }) =>
      isDeadEnd(hypothesis, context) && shareOf(hypothesis) > 1 / 2
    )
      .map(({ hypothesis: { side, edge } }) => side.boundary(edge)),
    isAtLimit: judged.some(({ verdict }) => verdict.isAtLimit),
  };
}

interface Judged {
  readonly hypothesis: Hypothesis;
  readonly verdict: Verdict;
}

/**
 * Chooses the changes that can be made in one round. A rearrangement causes several breaks, so only
 * the smallest one is applied, and nothing else. Of two extensions that overlap, the one to the
 * left waits.
 */
function compatibleChanges(judged: readonly Judged[]): Pick<Structure, "changes" | "insertions"> {
  const ofKind = (kind: Verdict["kind"]): Judged[] =>
    judged.filter(({ verdict }) => verdict.kind === kind);
  const sizeOf = ({ verdict }: Judged): number =>
    verdict.edits.reduce((sum, { bases }) => sum + bases.length, 0);
  const [smallest] = ofKind("rearrangement").sort((a, b) => sizeOf(a) - sizeOf(b));
  if (smallest) return { changes: [], insertions: [smallest.verdict.edits] };
  const extensions = [...ofKind("extension"), ...ofKind("insertion")];
  const apart = extensions.filter(({ hypothesis }) =>
    !extensions.some((other) => meets(hypothesis, other.hypothesis))
  );
  const editsOf = (kind: Verdict["kind"], some: readonly Judged[]): (readonly Edit[])[] =>
    some.filter(({ verdict }) => verdict.kind === kind).map(({ verdict }) => verdict.edits);
  return {
    changes: [...editsOf("join", judged), ...editsOf("extension", apart)],
    insertions: editsOf("insertion", apart),
  };
}

/**
 * Whether an extension to the left overlaps one to the right. Both together would write those bases
 * twice. `left` and `right` name the directions in which they grow, from the two sides of a gap.
 * Probes start every half of their length along the left one.
 */
function meets(left: Hypothesis, right: Hypothesis): boolean {
  if (
    !left.side.isReverse || right.side.isReverse ||
    right.edge > left.side.boundary(left.edge) + OVERLAP_PROBE_BASES
  ) return false;
  const [leftText, rightText] = [reverseComplementOf(left.bases), right.bases].map((bases) =>
    decodeText(bases)
  );
  for (let at = 0; at + OVERLAP_PROBE_BASES <= leftText.length; at += OVERLAP_PROBE_BASES / 2) {
    if (rightText.includes(leftText.slice(at, at + OVERLAP_PROBE_BASES))) return true;
  }
  return false;
}

/**
 * The tip after a break, if many reads have other sequence there. It is written as N, since near
 * the end of a genome nothing shows which of the two is an artefact.
 */
function contestedTip(
  hypothesis: Hypothesis,
  { pileup, minDepth }: Omit<JudgeContext, "breaks">,
): Interval | undefined {
  const { side, edge, anchor, bases, weights } = hypothesis;
  const isContested = weights.supporting >= minDepth && weights.crossing >= minDepth &&
    weights.supporting >= MIN_CONTESTING_RATIO * weights.crossing &&
    bases.length - (edge - anchor) >= MIN_CONTESTING_BASES;
  for (let position = edge + MAX_TIP_BASES; isContested && position < side.length; position++) {
    if (side.valueAt(pileup.aligned, position) >= minDepth) return;
  }
  return isContested ? side.interval({ start: edge, end: side.length }) : undefined;
}

/**
 * The junction to report for a rejected hypothesis, unless it is rare or a likely library artefact.
 * A fold-back is reported only if it has half of the fragments. Both strands give a junction the
 * same `from` and `to`.
 */
function junctionOf(hypothesis: Hypothesis): DraftJunction | undefined {
  const { side, edge, landing, weights: { supporting: support } } = hypothesis;
  const share = shareOf(hypothesis);
  if (landing === undefined || support < MIN_REPORTED_READS || share < MIN_BREAK_SHARE) return;
  // Libraries have fold-backs anywhere, and ligate molecules at their ends.
  if (isFoldBack(hypothesis) && share < 1 / 2 || hypothesis.weights.ending > support) return;
  // Bases that both sides of the junction have belong to the side that the reads come from.
  const shared = Math.max(0, edge - hypothesis.anchor - landing.query.start);
  const entry = landing.isReverse ? landing.end - shared : landing.start + shared;
  const [from, to] = [side.boundary(edge), side.boundary(entry)];
  const isTurned = landing.isReverse ? from > to : side.isReverse;
  return {
    from: isTurned ? to : from,
    to: isTurned ? from : to,
    isInverted: landing.isReverse,
    reads: Math.round(support),
    share,
  };
}
