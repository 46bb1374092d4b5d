import { Unpacker } from "../io/packing.ts";
import type { QueryRange } from "../model/hit.ts";
import type { StoredHits } from "./hit_store.ts";
import type { SearchedRead } from "./search_context.ts";

/**
 * What is known so far of the reads that have one sequence. It only points into the chunk, since
 * all that lives as long as a search has to be moved by the collector.
 */
export class DistinctRead implements SearchedRead, StoredHits {
  readonly length: number;
  hitsAt = 0;
  hitBytes = 0;
  isTruncated = false;
  tooShort = 0;
  lost = 0;
  /** The tier that found the best place. */
  tier: string | undefined = undefined;
  /** The last tier that has searched it. */
  searchedBy: string | undefined = undefined;
  /** What is left to search. Missing where that is the whole read. */
  unsettled: readonly QueryRange[] | undefined = undefined;
  readonly #chunk: Uint8Array;
  readonly #templateAt: number;
  readonly #basesAt: number;

  constructor(chunk: Uint8Array, templateAt: number, bases: Uint8Array) {
    this.#chunk = chunk;
    this.#templateAt = templateAt;
    this.#basesAt = bases.byteOffset - chunk.byteOffset;
    this.length = bases.length;
  }

  get name(): string {
    return new Unpacker(this.#chunk.subarray(this.#templateAt)).template().name;
  }

  bases(): Uint8Array {
    return this.#chunk.subarray(this.#basesAt, this.#basesAt + this.length);
  }

  has(bases: Uint8Array): boolean {
    if (bases.length !== this.length) return false;
    for (let i = 0; i < bases.length; i++) {
      if (bases[i] !== this.#chunk[this.#basesAt + i]) return false;
    }
    return true;
  }
}

/** A sequence that many reads have is searched once. `ofReads` has the one of each read in turn. */
export function distinctReads(chunk: Uint8Array): Record<"distinct" | "ofReads", DistinctRead[]> {
  const view = new DataView(chunk.buffer);
  const [distinct, ofReads]: DistinctRead[][] = [[], []];
  const byHash = new Map<number, DistinctRead>();
  for (const packed = new Unpacker(chunk, false); !packed.isAtEnd;) {
    const templateAt = packed.position;
    for (const { bases } of packed.template().reads) {
      let hash = hashOf(view, bases);
      let read: DistinctRead | undefined;
      while ((read = byHash.get(hash)) && !read.has(bases)) hash++;
      if (read === undefined) {
        distinct.push(read = new DistinctRead(chunk, templateAt, bases));
        byHash.set(hash, read);
      }
      ofReads.push(read);
    }
  }
  return { distinct, ofReads };
}

/** A small integer, which a map holds without a box. `view` is of the buffer of `bases`. */
function hashOf(view: DataView, { byteOffset, length }: Uint8Array): number {
  let hash = length;
  for (let at = byteOffset; at + 4 <= byteOffset + length; at += 4) {
    hash = Math.imul(hash ^ hash >>> 15 ^ view.getInt32(at, true), 0x9e3779b1);
  }
  return hash >>> 3;
}
