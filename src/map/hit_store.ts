import { ByteWriter } from "../io/byte_writer.ts";
import { packHit, unpackHit } from "../io/hit_packing.ts";
import { Unpacker } from "../io/packing.ts";
import { emptyList } from "../model/few.ts";
import type { Hit } from "../model/hit.ts";
import type { ScratchFile } from "../model/scratch.ts";
import { release } from "../model/slab.ts";
import { removeIfThere } from "../system/paths.ts";
import { openSharedScratchFile } from "../system/scratch_file.ts";
import type { FolderNames } from "../system/temporary_folder.ts";

/** Room for the hits of a chunk without many repeats. */
const MEMORY_BYTES = 3 * 1024 * 1024;

/** The hits of a chunk on their way between threads. The oldest may lie in a file. */
export interface StoredHits {
  readonly bytes: Uint8Array;
  readonly bytesInFile: number;
}

/**
 * Holds the hits of a chunk until its reads are placed. As bytes, they cost the garbage collector
 * nothing, and repeats cannot swell the memory.
 *
 * This is not a `Spool`, because it moves between threads with its chunk: the newest hits travel as a
 * transferred buffer, and are read in place, while only the older ones lie in a shared file.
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

  get size(): number {
    return this.#bytesInFile + this.#memory.length;
  }

  /** They lie from the size before up to the size after. */
  add(hits: readonly Hit[]): void {
    if (this.#memory.length > MEMORY_BYTES) {
      this.#bytesInFile = this.size;
      this.#openFile().append(this.#memory.take());
    }
    const { bytes } = this.#memory;
    for (const hit of hits) packHit(this.#memory, hit);
    if (this.#memory.bytes !== bytes) release(bytes);
  }

  get(start: number, end: number): Hit[] {
    const hits: Hit[] = emptyList();
    if (start === end) return hits;
    const packed = new Unpacker(this.#bytesAt(start, end));
    while (!packed.isAtEnd) hits.push(unpackHit(packed));
    return hits;
  }

  /** Ends its use on this thread. */
  export(): StoredHits {
    this.#file?.close();
    return { bytes: this.#memory.written(), bytesInFile: this.#bytesInFile };
  }

  remove(): void {
    release(this.export().bytes);
    if (this.#bytesInFile > 0) removeIfThere(this.#path);
  }

  #bytesAt(start: number, end: number): Uint8Array {
    const skipped = this.#bytesInFile;
    if (start >= skipped) return this.#memory.bytes.subarray(start - skipped, end - skipped);
    const bytes = this.#readBuffer.reserve(end - start).bytes.subarray(0, end - start);
    this.#openFile().readAt(bytes, start);
    return bytes;
  }

  #openFile(): ScratchFile {
    return this.#file ??= openSharedScratchFile(this.#path, this.#folder);
  }
}
