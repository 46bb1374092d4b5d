import { type Hit, type HitSource, querySpan } from "../../../model/hit.ts";
import {
  bestBits,
  countEdits,
  DISTANT,
  NOISY,
  schemeFor,
  type ScoringScheme,
} from "../scoring_schemes.ts";
import { alignThroughAnchors } from "./align_through_anchors.ts";
import { startOf } from "./anchors.ts";
import type { AlignmentContext } from "./banded/extend.ts";
import type { Direction, Point } from "./path.ts";

/** A shorter clip cannot score enough to show homology, however mild the scores. */
const MIN_PROBED_CLIP = 12;
/** Only nanopore and PacBio reads are this long, so such a clip is worth a try under their scheme. */
const LONG_CLIP = 300;
/** What milder scores must gain, since they also let an alignment run on by chance. */
const MARGIN_BITS = 4;
const MAX_LOSS = 0.1;
/** The x-drop of the probe, 19 bits. At 60% identity, 99 extensions in 100 stay within it. */
const PROBE_DROP = Math.round(19 / DISTANT.bitsPerPoint);
const PROBE_BAND = { low: -8, high: 7 };
const PROBE_ROWS = 128;

interface Attempt {
  readonly hit: Hit;
  readonly scheme: ScoringScheme;
  /** The scheme that the errors of `hit` call for. */
  readonly fitting: ScoringScheme;
  readonly bits: number;
}

/**
 * Aligns under the scheme that fits the read's divergence, and leaves that in the context. Seeds are
 * the read's most conserved stretches, so `guess`, which comes from them, may be too strict.
 */
export function alignUnderBestScheme(
  context: AlignmentContext,
  anchors: readonly Point[],
  source: HitSource,
  guess: ScoringScheme,
): Hit {
  const { queryLength } = context.sequences;
  const tried = [guess];
  let best = attempt(context, anchors, source, guess);
  const consider = (scheme: ScoringScheme, margin: number): void => {
    if (tried.includes(scheme)) return;
    tried.push(scheme);
    const other = attempt(context, anchors, source, scheme);
    if (other.bits > best.bits + margin) best = other;
  };
  if (best.fitting !== NOISY && guess !== DISTANT && extendsUnderMildScores(context, best.hit)) {
    consider(DISTANT, MARGIN_BITS);
  }
  if (queryLength - querySpan(best.hit) >= LONG_CLIP) consider(NOISY, MARGIN_BITS);
  // The scheme that fits the error rate wins even at a small loss, but not if it clips much more.
  consider(best.fitting, -Math.max(MARGIN_BITS, MAX_LOSS * best.bits));
  context.scheme = best.scheme;
  return best.hit;
}

function attempt(
  context: AlignmentContext,
  anchors: readonly Point[],
  source: HitSource,
  scheme: ScoringScheme,
): Attempt {
  context.scheme = scheme;
  const hit = alignThroughAnchors(context, anchors, source);
  const edits = countEdits(hit);
  return { hit, scheme, fitting: schemeFor(edits), bits: bestBits(edits) };
}

/** Whether the mildest scores would take an end of the hit further. Most clips are adapters. */
function extendsUnderMildScores({ sequences, matrix }: AlignmentContext, hit: Hit): boolean {
  const gains = (point: Point, direction: Direction, clip: number, room: number): boolean => {
    if (clip < MIN_PROBED_CLIP) return false;
    const rows = Math.min(clip, PROBE_ROWS);
    matrix.fill(sequences, point, direction, rows, room, PROBE_BAND, DISTANT, PROBE_DROP);
    const row = matrix.bestRow;
    return matrix.score(row, matrix.bestColumn(row)) * DISTANT.bitsPerPoint > MARGIN_BITS;
  };
  const start = startOf(hit, sequences.queryLength);
  const end = { query: start.query + querySpan(hit), subject: hit.end };
  return gains(start, -1, start.query, start.subject) ||
    gains(end, 1, sequences.queryLength - end.query, sequences.subjectLength - end.subject);
}
