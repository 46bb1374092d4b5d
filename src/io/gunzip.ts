import { InputError, messageOf } from "../model/errors.ts";
import { release } from "../model/slab.ts";
import { chunksOf, chunkSource, type Source } from "./source.ts";

const CHUNK_BYTES = 64 * 1024;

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
  const feed = async (): Promise<void> => {
    for await (const chunk of chunksOf(source)) {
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
      yield previous = chunk;
    }
  } catch (error) {
    if (error instanceof InputError) throw error;
    const problem = `the gzip data is truncated or damaged (${messageOf(error)})`;
    throw new InputError(`${problem}; copy or make the file again`);
  }
}
