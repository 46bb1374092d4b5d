import { decodeText } from "../../model/ascii.ts";
import type { Draft, Edit } from "../draft.ts";
import type { Placement } from "../reads/fragment.ts";
import { type Interval, overlapsAny, reverseComplementOf } from "../sequence.ts";
import { findBreaks, mayMatter, MIN_BREAK_SHARE } from "./breaks.ts";
import { type Hypothesis, type HypothesisContext, hypothesisOf, shareOf } from "./hypotheses.ts";
import { isDeadEnd, isFoldBack, judge, type JudgeContext, type Verdict } from "./judge.ts";
import { Side } from "./side.ts";

/** A join that many reads have, but the draft does not. Both positions are boundaries of the draft. */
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
  /** Changes that insert or move sequence. They must wait until the bases around them are settled. */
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
const OVERLAP_PROBE_BASES = 20;
/** The last so many bases are contested if half as many reads have at least so many other bases. */
const MAX_TIP_BASES = 100;
const MIN_CONTESTING_RATIO = 0.5;
const MIN_CONTESTING_BASES = 5;

/** Judges the breaks of a draft that lie in its `unsettled` intervals. */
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
  const idle = judged.filter(({ verdict }) => verdict.edits.length === 0);
  return {
    ...compatibleChanges(judged.filter(({ verdict }) => verdict.edits.length > 0)),
    contestedTips: idle.flatMap(({ hypothesis }) => contestedTip(hypothesis, context) ?? []),
    junctions: idle.filter(({ verdict }) => verdict.kind === "rejected").flatMap(({ hypothesis }) =>
      junctionOf(hypothesis) ?? []
    ),
    deadEnds: idle.filter(({ hypothesis }) =>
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

/** Several breaks show one rearrangement, so the smallest is made alone. */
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

/** Whether an extension to the left overlaps one to the right. Both together would write those bases twice. */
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

/** Near the end of a genome, a fold-back cannot be told from the true sequence by what follows it. */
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
