import { ByteWriter } from "../io/byte_writer.ts";
import { packHit, unpackHit } from "../io/hit_packing.ts";
import { Unpacker } from "../io/packing.ts";
import { type OpenScratch, Spool } from "../io/spool.ts";
import type { Hit } from "../model/hit.ts";

const MEMORY_BYTES = 8 * 1024 * 1024;

/** Where the hits of a read lie in the store. */
export interface StoredHits {
  hitsAt: number;
  hitBytes: number;
}

/**
 * Holds the hits of a chunk until its reads are placed. As bytes, they cost the collector nothing,
 * and repeats cannot swell the memory.
 */
export class HitStore {
  readonly #spool: Spool;
  readonly #buffer = new ByteWriter();

  constructor(openScratch: OpenScratch) {
    this.#spool = new Spool(openScratch, MEMORY_BYTES);
  }

  put(stored: StoredHits, hits: readonly Hit[]): void {
    for (const hit of hits) packHit(this.#buffer, hit);
    stored.hitsAt = this.#spool.size;
    stored.hitBytes = this.#buffer.length;
    this.#spool.append(this.#buffer.take());
  }

  get({ hitsAt, hitBytes }: StoredHits): Hit[] {
    const hits: Hit[] = [];
    if (hitBytes === 0) return hits;
    const bytes = this.#buffer.reserve(hitBytes).bytes.subarray(0, hitBytes);
    this.#spool.readAt(bytes, hitsAt);
    for (const packed = new Unpacker(bytes); !packed.isAtEnd;) hits.push(unpackHit(packed));
    return hits;
  }

  close(): void {
    this.#spool.close();
  }
}
