import { ByteWriter } from "../io/byte_writer.ts";
import { packHit, unpackHit } from "../io/hit_packing.ts";
import { Unpacker } from "../io/packing.ts";
import { type OpenScratch, Spool } from "../io/spool.ts";
import type { Hit } from "../model/hit.ts";

/** Nearly every read has no more, and packing would cost it more than it saves. */
const FEW_HITS = 2;
const MEMORY_BYTES = 8 * 1024 * 1024;

/** A read's hits, or where they lie in the store. */
export type StoredHits = Hit[] | { readonly position: number; readonly length: number };

/** Holds the hits of a chunk until its reads are placed, in memory that repeats cannot swell. */
export class HitStore {
  readonly #spool: Spool;
  readonly #buffer = new ByteWriter();

  constructor(openScratch: OpenScratch) {
    this.#spool = new Spool(openScratch, MEMORY_BYTES);
  }

  put(hits: Hit[]): StoredHits {
    if (hits.length <= FEW_HITS) return hits;
    for (const hit of hits) packHit(this.#buffer, hit);
    const stored = { position: this.#spool.size, length: this.#buffer.length };
    this.#spool.append(this.#buffer.take());
    return stored;
  }

  get(stored: StoredHits): Hit[] {
    if (Array.isArray(stored)) return stored;
    const bytes = this.#buffer.reserve(stored.length).bytes.subarray(0, stored.length);
    this.#spool.readAt(bytes, stored.position);
    const hits: Hit[] = [];
    for (const packed = new Unpacker(bytes); !packed.isAtEnd;) hits.push(unpackHit(packed));
    return hits;
  }

  close(): void {
    this.#spool.close();
  }
}
