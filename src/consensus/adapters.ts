import { decodeText } from "../model/ascii.ts";
import { REVERSE, type SamRecord, SECONDARY } from "../model/sam_record.ts";
import { WORD, wordsOf } from "./words.ts";

/** The sample's own bases are clipped at both edges of an insertion, in up to two copies of a repeat. */
const MIN_PLACES = 5;
/** Clips that are nearer than this may be of one edge. */
const PLACE_BASES = 200;
/** The start of an adapter is enough to know it by. */
const CLIP_BASES = 40;
/** Bounds memory where most clips are noise. An adapter shows long before. */
const MAX_WORDS = 200_000;

/** Learns adapters as the words that reads have clipped at many places of one genome. */
export class Adapters {
  readonly #words = new Set<string>();

  learn(lines: Iterable<SamRecord>): void {
    const places = new Map<string, Set<number>>();
    for (const { flag, reference, bases, hit } of lines) {
      if (flag & SECONDARY) continue;
      const { queryStart, queryEnd, start, end } = hit!;
      const clips = [
        [Math.max(0, queryStart - 1 - CLIP_BASES), queryStart - 1, flag & REVERSE ? end : start],
        [queryEnd, Math.min(bases.length, queryEnd + CLIP_BASES), flag & REVERSE ? start : end],
      ];
      for (const [from, to, position] of clips) {
        for (const word of wordsOf(decodeText(bases, from, to))) {
          const key = `${reference} ${word}`;
          if (!places.has(key) && places.size < MAX_WORDS) places.set(key, new Set());
          const seen = places.get(key)?.add(Math.floor(position / PLACE_BASES));
          if (seen?.size === MIN_PLACES) this.#words.add(word);
        }
      }
    }
  }

  /** The offsets between which a line's read, as it was sequenced, has no adapter. */
  rangeWithout({ bases, hit }: SamRecord): [number, number] {
    const isAdapter = (at: number): boolean => this.#words.has(decodeText(bases, at, at + WORD));
    if (this.#words.size === 0) return [0, bases.length];
    // An alignment may have run a few bases into the adapter.
    let [start, end] = [hit!.queryStart - 1 - WORD / 2, Math.max(0, hit!.queryEnd - WORD / 2)];
    while (start >= 0 && !isAdapter(start)) start--;
    while (end + WORD <= bases.length && !isAdapter(end)) end++;
    return [start < 0 ? 0 : start + WORD, end + WORD > bases.length ? bases.length : end];
  }
}
