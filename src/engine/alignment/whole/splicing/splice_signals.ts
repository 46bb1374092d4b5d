import { codeOf, INSERTION, lengthOf, SKIP } from "../../../../model/cigar.ts";
import type { Direction, Path } from "../path.ts";
import type { Sequences } from "../sequences.ts";

export type Strand = "+" | "-";

/** A shorter skip is a deletion: hardly any organism has such introns. */
export const MIN_INTRON = 20;
/** This takes in all but one of a thousand human introns. */
export const MAX_INTRON = 500_000;

/** Nearly all introns are GT-AG; most others are GC-AG or AT-AC. The usual signal stands first. */
const SIGNALS: Record<Strand, { left: string[]; right: string[] }> = {
  "+": { left: ["GT", "GC", "AT"], right: ["AG", "AC"] },
  "-": { left: ["CT", "GT"], right: ["AC", "GC", "AT"] },
};
const RARE_SIGNAL_COST = 0.6;

/** The cost of an intron that goes in `direction` from `site`: 0 for a canonical signal, 1 for none. */
export function signalCost(
  sequences: Sequences,
  site: number,
  direction: Direction,
  strand: Strand,
): number {
  const first = direction > 0 ? site : site - 2;
  const subject = sequences.load(first, first + 2);
  const at = first - sequences.offset;
  const signals = direction > 0 ? SIGNALS[strand].left : SIGNALS[strand].right;
  for (let i = 0; i < signals.length; i++) {
    if (signals[i].charCodeAt(0) === subject[at] && signals[i].charCodeAt(1) === subject[at + 1]) {
      return i === 0 ? 0 : RARE_SIGNAL_COST;
    }
  }
  return 1;
}

/** The same for both ends of all introns of a path that starts at `position`. */
export function signalCosts(
  sequences: Sequences,
  position: number,
  path: Path,
  strand: Strand,
): number {
  let cost = 0;
  for (const packed of path) {
    const end = position + (codeOf(packed) === INSERTION ? 0 : lengthOf(packed));
    if (codeOf(packed) === SKIP) {
      cost += signalCost(sequences, position, 1, strand) + signalCost(sequences, end, -1, strand);
    }
    position = end;
  }
  return cost;
}

/** The strand that the signals of a path's introns speak for, if they do. */
export function strandOf(sequences: Sequences, position: number, path: Path): Strand | undefined {
  const lead = signalCosts(sequences, position, path, "-") -
    signalCosts(sequences, position, path, "+");
  return Math.abs(lead) < RARE_SIGNAL_COST ? undefined : lead > 0 ? "+" : "-";
}
