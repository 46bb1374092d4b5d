import { startsWith } from "../model/ascii.ts";
import { BAM_START, BLOCK_START, END_MARKER } from "../model/bam.ts";
import { InputError, messageOf } from "../model/errors.ts";
import { release } from "../model/slab.ts";
import { chunksOf, chunkSource, type Source } from "./source.ts";

const CHUNK_BYTES = 64 * 1024;
const FLAGS_AT = 3;
const BC_AT = 12;

export function isGzip(head: Uint8Array): boolean {
  return head[0] === 0x1f && head[1] === 0x8b;
}

/** Inflates gzip of any number of members, and so bgzip. */
export function gunzip(source: Source): Source {
  return chunkSource(source.name, inflate(source), () => source.close());
}

async function* inflate(source: Source): AsyncGenerator<Uint8Array> {
  // Loaded on demand: it adds a third to the start-up time.
  const { createGunzip } = await import("node:zlib");
  const inflater = createGunzip({ chunkSize: CHUNK_BYTES });
  let tail: number[] = [];
  let isBgzf: boolean | undefined;
  let isBam: boolean | undefined;
  const feed = async (): Promise<void> => {
    for await (const chunk of chunksOf(source)) {
      isBgzf ??= chunk[BC_AT] === BLOCK_START[BC_AT] && chunk[FLAGS_AT] === BLOCK_START[FLAGS_AT];
      tail = [...tail, ...chunk.subarray(-END_MARKER.length)].slice(-END_MARKER.length);
      await new Promise((resolve) => inflater.write(chunk, resolve));
      if (inflater.destroyed) return;
    }
    inflater.end();
  };
  feed().catch((error) => inflater.destroy(error));
  try {
    let previous: Uint8Array | undefined;
    for await (const chunk of inflater) {
      // A chunk that has a buffer all to itself is done with once the next is asked for.
      if (previous && previous.length === previous.buffer.byteLength) release(previous);
      isBam ??= startsWith(chunk, BAM_START);
      yield previous = chunk;
    }
    // Blocks end where records do, so only this shows that a writer died.
    if (isBam && isBgzf && tail.some((byte, i) => byte !== END_MARKER[i])) {
      throw new InputError(
        "the BAM is truncated: its end marker is missing; copy or make it again",
      );
    }
  } catch (error) {
    if (error instanceof InputError) throw error;
    const problem = `the gzip data is truncated or damaged (${messageOf(error)})`;
    throw new InputError(`${problem}; copy or make the file again`);
  }
}
