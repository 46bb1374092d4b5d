import { decodeText } from "../model/ascii.ts";
import { type SamRecord, SECONDARY } from "../model/sam_record.ts";
import { WORD, wordsOf } from "./words.ts";

/** The sample's own bases are clipped at both edges of an insertion, in up to two copies of a repeat. */
const MIN_PLACES = 5;
/** Chimeric reads put any word of the genome into a few clips. An adapter is at most places that have one. */
const MIN_SHARE_OF_PLACES = 1 / 3;
/** Clips that are nearer than this may be of one edge. */
const PLACE_BASES = 200;
/** The start of an adapter is enough to know it by. */
const CLIP_BASES = 40;
/** Bounds memory where most clips are noise. An adapter shows long before. */
const MAX_WORDS = 200_000;

/** Learns adapters as the words that reads have clipped at many places of one genome. */
export class Adapters {
  /** With their prefixes, since a read may end within a word. */
  readonly #words = new Set<string>();

  learn(lines: Iterable<SamRecord>): void {
    /** For each reference, the places with any clip, and those with each word. */
    const references = new Map<number, { all: Set<number>; of: Map<string, Set<number>> }>();
    let wordCount = 0;
    for (const line of lines) {
      if (line.flag & SECONDARY) continue;
      if (!references.has(line.reference)) {
        references.set(line.reference, { all: new Set(), of: new Map() });
      }
      const { all, of } = references.get(line.reference)!;
      for (const { bases, position } of clipsOf(line)) {
        const place = Math.floor(position / PLACE_BASES);
        for (const word of wordsOf(bases)) {
          if (!of.has(word) && wordCount++ < MAX_WORDS) of.set(word, new Set());
          of.get(word)?.add(place);
          all.add(place);
        }
      }
    }
    for (const { all, of } of references.values()) {
      const least = Math.max(MIN_PLACES, MIN_SHARE_OF_PLACES * all.size);
      for (const [word, places] of of) {
        if (places.size < least) continue;
        for (let length = 1; length <= WORD; length++) this.#words.add(word.slice(0, length));
      }
    }
  }

  /** The offsets between which a line's read, as it was sequenced, has no adapter. */
  rangeWithout({ bases, hit }: SamRecord): [number, number] {
    const isAdapter = (at: number): boolean =>
      this.#words.has(decodeText(bases, at, Math.min(bases.length, at + WORD)));
    if (this.#words.size === 0) return [0, bases.length];
    // An alignment may have run a few bases into the adapter.
    let [start, end] = [hit!.queryStart - 1 - WORD / 2, Math.max(0, hit!.queryEnd - WORD / 2)];
    while (start >= 0 && !isAdapter(start)) start--;
    while (end < bases.length && !isAdapter(end)) end++;
    return [start < 0 ? 0 : start + WORD, end];
  }
}

/** The bases next to each end of an alignment, as they were sequenced. */
function clipsOf({ bases, hit }: SamRecord): { bases: string; position: number }[] {
  const { queryStart, queryEnd, start, end, reverse } = hit!;
  return [{
    bases: decodeText(bases, Math.max(0, queryStart - 1 - CLIP_BASES), queryStart - 1),
    position: reverse ? end : start,
  }, {
    bases: decodeText(bases, queryEnd, Math.min(bases.length, queryEnd + CLIP_BASES)),
    position: reverse ? start : end,
  }];
}
