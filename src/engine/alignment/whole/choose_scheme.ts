/**
 * Chooses the scoring scheme for a read by trial alignment. The schemes range from strict (`CLEAN`)
 * to lenient (`DISTANT`), plus `NOISY` for indel-rich long reads. Alignments under different
 * schemes are compared by bit score.
 *
 * An anchor is a point that the alignment must pass through, and a hit is the resulting alignment.
 * Seeds are the matches that the search found, and `source` carries the search's scores.
 */

import { type Hit, type HitSource, querySpan } from "../../../model/sam/hit.ts";
import { MIN_LONG_READ_CLIP } from "../../../model/sequence/read_lengths.ts";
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

/** The shortest soft clip to probe. A shorter one cannot score enough to show homology. */
const MIN_PROBED_CLIP = 12;
/** The bits that a more lenient scheme must gain, since it also extends alignments by chance. */
const MARGIN_BITS = 4;
/**
 * The fraction of the bit score that may be lost by switching to the scheme that fits the errors.
 */
const MAX_LOSS_FRACTION = 0.1;
/** The x-drop of a probe: 19 bits. At 60% identity, 99% of extensions stay within it. */
const PROBE_DROP = Math.round(19 / DISTANT.bitsPerPoint);
/** A probe only has to detect homology, so its matrix is narrow and short. */
const PROBE_BAND = { low: -8, high: 7 };
const PROBE_ROWS = 128;

/** The result of aligning under one scheme. */
interface Attempt {
  readonly hit: Hit;
  readonly scheme: ScoringScheme;
  /** The scheme that matches the observed error rates of `hit`. */
  readonly fitting: ScoringScheme;
  readonly bits: number;
}

/**
 * Aligns through `anchors` under the scheme that suits the read, and stores that scheme in
 * `context`.
 *
 * `guess` comes from the seeds, which are the read's most conserved stretches, so it may be too
 * strict. More lenient schemes are therefore tried if the first alignment leaves much of the read
 * clipped. `DISTANT` is tried if a clip shows homology, and `NOISY` if at least
 * `MIN_LONG_READ_CLIP` (300) bases are clipped.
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
  if (best.fitting !== NOISY && guess !== DISTANT && hasHomologyInClip(context, best.hit)) {
    consider(DISTANT, MARGIN_BITS);
  }
  if (queryLength - querySpan(best.hit) >= MIN_LONG_READ_CLIP) consider(NOISY, MARGIN_BITS);
  // Prefer the scheme that fits the error rates even at a small loss, but not if it clips much
  // more.
  consider(best.fitting, -Math.max(MARGIN_BITS, MAX_LOSS_FRACTION * best.bits));
  context.scheme = best.scheme;
  return best.hit;
}

/**
 * Aligns the read under one scheme, and measures the result for comparison with other schemes.
 * Leaves `context.scheme` set to `scheme`.
 */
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

/**
 * Whether a small trial extension (a probe) under `DISTANT` finds homology in either soft clip of
 * the hit. Most clips are adapters, so this cheap test avoids realigning the whole read.
 */
function hasHomologyInClip({ sequences, matrix }: AlignmentContext, hit: Hit): boolean {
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
