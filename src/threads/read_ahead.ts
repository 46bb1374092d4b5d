/**
 * The main thread's side of an input (a stream) that the I/O worker decompresses or parses. A block
 * is one piece of the result. `release` frees its memory without waiting for the garbage collector.
 */

import { release } from "../model/util/slab.ts";
import type { Block, IoWorker, Stream } from "./io_service.ts";

/** Enough pending requests to keep the worker busy, and few enough to bound the memory. */
const BLOCKS_AHEAD = 4;

let streamCount = 0;

/**
 * Iterates over the blocks of a stream that a worker reads, keeping a few requests ahead of the
 * consumer. The last block is empty. Each block is valid only until the next.
 */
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
