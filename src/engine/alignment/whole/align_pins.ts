import { SKIP } from "../../../model/cigar.ts";
import type { Hit, HitSource } from "../../../model/hit.ts";
import { bitsAt, countEdits } from "../levels.ts";
import { extend } from "./extend.ts";
import { fill } from "./fill.ts";
import { withMissedExons } from "./missed_exons.ts";
import { addPath, endOf, type Path, type Point } from "./path.ts";
import { shiftGapsLeft, spellPath } from "./spell_path.ts";
import { splice } from "./splice.ts";
import { MIN_INTRON, signalCosts, type Strand, strandOf } from "./splice_signals.ts";
import type { Workbench } from "./workbench.ts";

/** The alignment that passes the pins, and goes on from them as far as it should. */
export function alignPins(bench: Workbench, pins: readonly Point[], source: HitSource): Hit {
  const { sequences, level, isSpliced } = bench;
  if (isSpliced) pins = withMissedExons(bench, pins);
  const head = extend(bench, pins[0], -1, { query: 0, subject: 0 }, level.endBonus).reverse();
  const limit = { query: sequences.queryLength, subject: sequences.subjectLength };
  const tail = extend(bench, pins[pins.length - 1], 1, limit, level.endBonus);
  const start = endOf(pins[0], head, -1);

  const pathOn = (strand: Strand): Path => {
    const path = head.slice();
    for (let i = 1; i < pins.length; i++) {
      const [from, to] = [pins[i - 1], pins[i]];
      const skip = to.subject - from.subject - (to.query - from.query);
      const hasIntron = isSpliced && skip >= MIN_INTRON;
      addPath(path, hasIntron ? splice(bench, from, to, strand) : fill(bench, from, to));
    }
    addPath(path, tail);
    shiftGapsLeft(sequences, start, path);
    return path;
  };
  const path = pathOn("+");
  if (!isSpliced || !path.some((packed) => (packed & 15) === SKIP)) {
    return spellPath(sequences, start, path, source);
  }

  const [plus, minus] = [path, pathOn("-")].map((path, index) => {
    const notes = { ...source.notes, spliceStrand: strandOf(sequences, start.subject, path) };
    const hit = spellPath(sequences, start, path, { ...source, notes });
    const oddity = signalCosts(sequences, start.subject, path, index === 0 ? "+" : "-");
    return {
      hit,
      bits: bitsAt(countEdits(hit), level) - oddity * level.oddSignal * level.bitsPerPoint,
    };
  });
  return minus.bits > plus.bits ? minus.hit : plus.hit;
}
