import { WORD, wordsOf } from "./words.ts";

/** With more overhangs than this, one that agrees with no other is a chimera or noise. */
const FEW_OVERHANGS = 2;

/**
 * How a contig goes on, given what reads have beyond a point near its end. The first `known` bases
 * of each are within the contig. It is the overhang that shares most words with the others, as far
 * as any other agrees. The next round corrects its errors.
 */
export function bestOverhang(
  all: readonly string[],
  known: number,
  takesLoneRead: boolean,
): string | undefined {
  const overhangs = all.filter(({ length }) => length > known);
  const readsWith = new Map<string, number>();
  for (const overhang of overhangs) {
    for (const word of new Set(wordsOf(overhang))) {
      readsWith.set(word, (readsWith.get(word) ?? 0) + 1);
    }
  }
  let best = { bases: "", support: 0 };
  for (const overhang of overhangs) {
    let [support, length] = [0, 0];
    wordsOf(overhang).forEach((word, at) => {
      const others = readsWith.get(word)! - 1;
      if (others === 0 || at + WORD <= known) return;
      support += others;
      length = at + WORD;
    });
    if (support > best.support) best = { bases: overhang.slice(0, length), support };
  }
  if (best.support > 0) return best.bases;
  if (!takesLoneRead || overhangs.length > FEW_OVERHANGS) return;
  return overhangs.toSorted((a, b) => b.length - a.length)[0];
}
