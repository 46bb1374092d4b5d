/**
 * The I/O worker thread: decompresses gzip input, parses search results, and compresses BAM.
 *
 * It answers the main thread's calls (see `io_service.ts`). A stream is one input that it reads,
 * and a block is the piece of that stream that one call returns. `taken` is the start of a pipe,
 * which the main thread had already read.
 */

import { ByteWriter } from "../io/byte_writer.ts";
import { gunzip } from "../io/archives/gunzip.ts";
import { packQuery } from "../io/packing.ts";
import { prefixed, readFully, type Source } from "../io/source.ts";
import { release } from "../model/util/slab.ts";
import { openSource } from "../system/file_source.ts";
import type { Block, IoService, ResultsStream, Stream } from "./io_service.ts";
import { serve } from "./remote.ts";

/** Producing or consuming a block of this size takes a few milliseconds. */
const BLOCK_BYTES = 512 * 1024;
/** Results from a slow pipe are passed on after this long, even if the block is not full. */
const MAX_BLOCK_MS = 50;

const streams = new Map<number, { file: Source; blocks: AsyncIterator<Uint8Array> }>();
const warnings: string[] = [];
const deflated = new ByteWriter();

/** The decompressed content of a gzip file in blocks, followed by empty blocks. */
async function* inflatedBlocks(file: Source): AsyncGenerator<Uint8Array> {
  const source = gunzip(file);
  for (;;) {
    const block = new Uint8Array(BLOCK_BYTES);
    yield block.subarray(0, await readFully(source, block));
  }
}

/**
 * Parses search results, and packs them into blocks of bytes that can be posted without copying.
 */
async function* packedBlocks(
  file: Source,
  { taken, needs, options }: ResultsStream,
): AsyncGenerator<Uint8Array> {
  const { readResults } = await import("../pipeline/inputs.ts");
  const { Run } = await import("../pipeline/run.ts");
  using run = new Run({ ...options, onWarning: (message) => warnings.push(message) });
  const out = new ByteWriter();
  let since = performance.now();
  for await (const queries of readResults(prefixed(taken, file), needs, run)) {
    for (const query of queries) packQuery(out, query);
    const isDue = out.length > 0 && performance.now() - since > MAX_BLOCK_MS;
    if (out.length < BLOCK_BYTES && !isDue) continue;
    yield out.take().slice();
    since = performance.now();
  }
  yield out.take().slice();
}

let lastBlock: Promise<unknown> = Promise.resolve();

/** Produces the next block of stream `id`, opening it first if `stream` is given. */
async function readBlock(id: number, stream: Stream | undefined): Promise<Block> {
  if (stream) {
    const file = openSource(stream.path);
    const blocks = stream.kind === "gzip" ? inflatedBlocks(file) : packedBlocks(file, stream);
    streams.set(id, { file, blocks });
  }
  const { file, blocks } = streams.get(id)!;
  const bytes = (await blocks.next()).value ?? new Uint8Array(0);
  return { bytes, warnings: warnings.splice(0), shareRead: file.shareRead?.() ?? NaN };
}

serve<IoService>({
  async deflate({ bytes, level }) {
    const { deflateBlocks } = await import("../output/bam/bgzf_blocks.ts");
    deflateBlocks(bytes, level, deflated);
    release(bytes);
    return { bytes: deflated.take().slice() };
  },

  nextBlock({ id, stream }) {
    // Several requests are pending at once, so chain them to keep the blocks in order.
    const block = lastBlock.then(() => readBlock(id, stream));
    lastBlock = block.catch(() => {});
    return block;
  },
});
