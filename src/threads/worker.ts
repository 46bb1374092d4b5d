/** What a worker thread runs. */

import { ByteWriter } from "../io/byte_writer.ts";
import { gunzip } from "../io/gunzip.ts";
import { packQuery } from "../io/packing.ts";
import { prefixed, readFully } from "../io/source.ts";
import { failureOf } from "../model/errors.ts";
import { release } from "../model/slab.ts";
import { openSource } from "../system/file_source.ts";
import type { Answer, GzipStream, ResultsStream, Task } from "./protocol.ts";

/** A few milliseconds of work for either side. */
const PIECE_BYTES = 512 * 1024;
/** A slow pipe's results are passed on after this long, however few. */
const MAX_PIECE_MS = 50;

const streams = new Map<number, AsyncIterator<Uint8Array>>();
const warnings: string[] = [];
const deflated = new ByteWriter();

async function* inflatedPieces({ path }: GzipStream): AsyncGenerator<Uint8Array> {
  const source = gunzip(openSource(path));
  for (;;) {
    const piece = new Uint8Array(PIECE_BYTES);
    yield piece.subarray(0, await readFully(source, piece));
  }
}

async function* packedPieces(
  { path, taken, needs, options }: ResultsStream,
): AsyncGenerator<Uint8Array> {
  const { readResults } = await import("../pipeline/inputs.ts");
  const { Run } = await import("../pipeline/run.ts");
  using run = new Run({ ...options, onWarning: (message) => warnings.push(message) });
  const out = new ByteWriter();
  let since = performance.now();
  for await (const queries of readResults(prefixed(taken, openSource(path)), needs, run)) {
    for (const query of queries) packQuery(out, query);
    const isDue = out.length > 0 && performance.now() - since > MAX_PIECE_MS;
    if (out.length < PIECE_BYTES && !isDue) continue;
    yield out.take().slice();
    since = performance.now();
  }
  yield out.take().slice();
}

async function perform(task: Task): Promise<Uint8Array> {
  if (task.kind === "deflate") {
    const { deflateBlocks } = await import("../output/bam/bgzf_blocks.ts");
    deflateBlocks(task.bytes, task.level, deflated);
    release(task.bytes);
    return deflated.take().slice();
  }
  const { id, stream } = task;
  if (stream) {
    streams.set(id, stream.kind === "gzip" ? inflatedPieces(stream) : packedPieces(stream));
  }
  return (await streams.get(id)!.next()).value ?? new Uint8Array(0);
}

const port = self as unknown as MessagePort;
let queue = Promise.resolve();

port.onmessage = ({ data }: MessageEvent<Task>) => {
  queue = queue.then(() => perform(data)).then(
    (bytes) => {
      const answer: Answer = { bytes, warnings: warnings.splice(0) };
      port.postMessage(answer, [bytes.buffer as ArrayBuffer]);
    },
    (error) => port.postMessage(failureOf(error)),
  );
};
