import { type Hit, type HitSource, querySpan } from "../../../model/hit.ts";
import { bestBits, countEdits, DISTANT, type Level, levelFor, NOISY } from "../levels.ts";
import { alignPins } from "./align_pins.ts";
import type { Point } from "./path.ts";
import type { Workbench } from "./workbench.ts";

/** Fewer clipped bases cannot show that they are related, however mild the scores. */
const TELLING_CLIP = 12;
/** Only single molecules are read so far. */
const LONG_CLIP = 300;
/** What milder scores must gain, since they also let an alignment run on by chance. */
const MARGIN_BITS = 4;
const MAX_LOSS = 0.1;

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
  const alignAt = (level: Level): { hit: Hit; level: Level; suiting: Level; bits: number } => {
    bench.level = level;
    const hit = alignPins(bench, pins, source);
    const edits = countEdits(hit);
    return { hit, level, suiting: levelFor(edits), bits: bestBits(edits) };
  };
  const { queryLength } = bench.sequences;
  let best = alignAt(guess);
  const tried = [guess];
  const consider = (level: Level, margin: number): void => {
    if (tried.includes(level)) return;
    tried.push(level);
    const other = alignAt(level);
    if (other.bits > best.bits + margin) best = other;
  };
  if (best.suiting !== NOISY && queryLength - querySpan(best.hit) >= TELLING_CLIP) {
    consider(DISTANT, MARGIN_BITS);
    if (queryLength - querySpan(best.hit) >= LONG_CLIP) consider(NOISY, MARGIN_BITS);
  }
  // The scores that suit are taken even at a small loss, unless they lose a part of the read.
  consider(best.suiting, -Math.max(MARGIN_BITS, MAX_LOSS * best.bits));
  bench.level = best.level;
  return best.hit;
}
