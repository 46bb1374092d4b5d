import { type Hit, type HitSource, querySpan } from "../../../model/hit.ts";
import { bestBits, countEdits, DISTANT, type Level, levelFor, NOISY } from "../levels.ts";
import { alignPins } from "./align_pins.ts";
import type { Direction, Point } from "./path.ts";
import { startOf } from "./pins.ts";
import type { Workbench } from "./workbench.ts";

/** Fewer clipped bases cannot show that they are related, however mild the scores. */
const TELLING_CLIP = 12;
/** Only single molecules are read so far. */
const LONG_CLIP = 300;
/** What milder scores must gain, since they also let an alignment run on by chance. */
const MARGIN_BITS = 4;
const MAX_LOSS = 0.1;
/** At 60% identity, one extension in a hundred falls further than this before it gains. */
const PROBE_DROP = 12;
const PROBE_BAND = { low: -8, high: 7 };
const PROBE_ROWS = 128;

interface Attempt {
  readonly hit: Hit;
  readonly level: Level;
  /** The level that the errors of `hit` call for. */
  readonly suiting: Level;
  readonly bits: number;
}

/**
 * Aligns under the scores that suit the read. Its HSPs are its best-kept stretches, so they give only
 * a first guess at those. The workbench is left with the level that was chosen.
 */
export function alignAtSuitingLevel(
  bench: Workbench,
  pins: readonly Point[],
  source: HitSource,
  guess: Level,
): Hit {
  const { queryLength } = bench.sequences;
  const tried = [guess];
  let best = attempt(bench, pins, source, guess);
  const consider = (level: Level, margin: number): void => {
    if (tried.includes(level)) return;
    tried.push(level);
    const other = attempt(bench, pins, source, level);
    if (other.bits > best.bits + margin) best = other;
  };
  if (best.suiting !== NOISY && guess !== DISTANT && goesOnDistantly(bench, best.hit)) {
    consider(DISTANT, MARGIN_BITS);
  }
  if (queryLength - querySpan(best.hit) >= LONG_CLIP) consider(NOISY, MARGIN_BITS);
  // The scores that suit are taken even at a small loss, unless they lose a part of the read.
  consider(best.suiting, -Math.max(MARGIN_BITS, MAX_LOSS * best.bits));
  bench.level = best.level;
  return best.hit;
}

function attempt(
  bench: Workbench,
  pins: readonly Point[],
  source: HitSource,
  level: Level,
): Attempt {
  bench.level = level;
  const hit = alignPins(bench, pins, source);
  const edits = countEdits(hit);
  return { hit, level, suiting: levelFor(edits), bits: bestBits(edits) };
}

/** Whether the mildest scores would take an end of the hit further. Most clips are adapters. */
function goesOnDistantly({ sequences, matrix }: Workbench, hit: Hit): boolean {
  const gains = (point: Point, direction: Direction, clip: number, room: number): boolean => {
    if (clip < TELLING_CLIP) return false;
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
