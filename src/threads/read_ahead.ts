/** The input streams that a worker reads ahead of the main thread, block by block. */

import type { HitsReaderOptions } from "../model/reader.ts";
import { release } from "../model/slab.ts";
import type { ConvertOptions } from "../pipeline/options.ts";
import type { IoService } from "./io_worker.ts";
import type { Remote } from "./remote.ts";

/** A gzip file, to be inflated. */
export interface GzipStream {
  readonly kind: "gzip";
  readonly path: string;
}

/** Search results, to be parsed and packed. */
export interface ResultsStream {
  readonly kind: "results";
  readonly path: string;
  /** What the main thread has already taken from a pipe. */
  readonly taken: Uint8Array;
  readonly needs: HitsReaderOptions["needs"];
  readonly options: ConvertOptions;
}

export type Stream = GzipStream | ResultsStream;

export interface Block {
  /** Empty at the end of a stream. */
  readonly bytes: Uint8Array;
  readonly warnings: readonly string[];
  /** How much of a stream's file has been read. */
  readonly shareRead: number;
}

export type IoWorker = Remote<IoService>;

/** Enough that the worker never waits, and few enough that memory stays flat. */
const BLOCKS_AHEAD = 4;

let streamCount = 0;

/** The blocks of a stream, up to its empty last one. Each is valid until the next. */
export function readAhead(worker: IoWorker, stream: Stream): AsyncIterable<Block> {
  const id = streamCount++;
  const ahead = Array.from(
    { length: BLOCKS_AHEAD },
    (_, index) => worker.call("nextBlock", { id, stream: index === 0 ? stream : undefined }),
  );
  return (async function* () {
    for (;;) {
      const block = await ahead.shift()!;
      const isLast = block.bytes.length === 0;
      if (!isLast) ahead.push(worker.call("nextBlock", { id }));
      yield block;
      if (isLast) return;
      release(block.bytes);
    }
  })();
}
