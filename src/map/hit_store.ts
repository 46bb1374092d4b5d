/**
 * Keeps the hits (alignments) that the searches of `map` have found for a batch of reads, between
 * one search and the next and until the records are written.
 */

import { ByteWriter } from "../io/byte_writer.ts";
import { packHit, unpackHit } from "../io/hit_packing.ts";
import { Unpacker } from "../io/packing.ts";
import { emptyList } from "../model/util/few.ts";
import type { Hit } from "../model/sam/hit.ts";
import type { ScratchFile } from "../model/scratch.ts";
import { release } from "../model/util/slab.ts";
import { removeIfThere } from "../system/paths.ts";
import { openSharedScratchFile } from "../system/scratch_file.ts";
import type { FolderNames } from "../system/temporary_folder.ts";

/** Enough for the hits of a chunk with few repeats. Beyond this, hits spill to a temporary file. */
const MEMORY_BYTES = 3 * 1024 * 1024;

/** A `HitStore` as plain data, for transfer between threads. The oldest hits may be in a file. */
export interface StoredHits {
  readonly bytes: Uint8Array;
  readonly bytesInFile: number;
}

/**
 * Stores the hits of a chunk (a batch of reads) until its records are written. Hits are packed as
 * bytes, which avoids garbage collection and bounds the memory used by repetitive reads.
 *
 * This is not a `Spool`, because it moves between threads with its chunk: the newest hits travel as
 * a transferred buffer and are read in place, and only older ones are in a shared file.
 */
export class HitStore {
  readonly #memory = new ByteWriter();
  readonly #readBuffer = new ByteWriter();
  readonly #path: string;
  readonly #folder: FolderNames;
  #bytesInFile: number;
  #file: ScratchFile | undefined;

  constructor(stored: StoredHits | undefined, chunkIndex: number, folder: FolderNames) {
    this.#path = `${folder.path}/hits-${chunkIndex}`;
    this.#folder = folder;
    this.#bytesInFile = stored?.bytesInFile ?? 0;
    if (stored) this.#memory.adopt(stored.bytes);
  }

  /** The bytes stored so far, in the file and in memory: the offset of the next hit to be added. */
  get size(): number {
    return this.#bytesInFile + this.#memory.length;
  }

  /** Appends hits. To get them back, pass the values of `size` before and after to `get`. */
  add(hits: readonly Hit[]): void {
    if (this.#memory.length > MEMORY_BYTES) {
      this.#bytesInFile = this.size;
      this.#openFile().append(this.#memory.take());
    }
    const { bytes } = this.#memory;
    for (const hit of hits) packHit(this.#memory, hit);
    if (this.#memory.bytes !== bytes) release(bytes);
  }

  /** Unpacks the hits in the byte range [start, end), which one call of `add` wrote. */
  get(start: number, end: number): Hit[] {
    const hits: Hit[] = emptyList();
    if (start === end) return hits;
    const packed = new Unpacker(this.#bytesAt(start, end));
    while (!packed.isAtEnd) hits.push(unpackHit(packed));
    return hits;
  }

  /** Closes the store on this thread, and returns its contents for another thread to reopen. */
  export(): StoredHits {
    this.#file?.close();
    return { bytes: this.#memory.written(), bytesInFile: this.#bytesInFile };
  }

  /** Frees the memory and deletes the temporary file. */
  remove(): void {
    release(this.export().bytes);
    if (this.#bytesInFile > 0) removeIfThere(this.#path);
  }

  /** A byte range, from memory or from the file. Valid until the next call. */
  #bytesAt(start: number, end: number): Uint8Array {
    const skipped = this.#bytesInFile;
    if (start >= skipped) return this.#memory.bytes.subarray(start - skipped, end - skipped);
    const bytes = this.#readBuffer.reserve(end - start).bytes.subarray(0, end - start);
    this.#openFile().readAt(bytes, start);
    return bytes;
  }

  /** Opens the spill file on first use, since most chunks never need one. */
  #openFile(): ScratchFile {
    return this.#file ??= openSharedScratchFile(this.#path, this.#folder);
  }
}
