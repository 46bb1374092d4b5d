/** What a worker thread runs. */

import { ByteWriter } from "../io/byte_writer.ts";
import { gunzip } from "../io/gunzip.ts";
import { packQuery } from "../io/packing.ts";
import { prefixed, readFully, type Source } from "../io/source.ts";
import { failureOf } from "../model/errors.ts";
import { release } from "../model/slab.ts";
import { openSource } from "../system/file_source.ts";
import type { Answer, ResultsStream, Task } from "./protocol.ts";

/** A few milliseconds of work for either side. */
const PIECE_BYTES = 512 * 1024;
/** A slow pipe's results are passed on after this long, however few. */
const MAX_PIECE_MS = 50;

const streams = new Map<number, { file: Source; pieces: AsyncIterator<Uint8Array> }>();
const warnings: string[] = [];
const deflated = new ByteWriter();

async function* inflatedPieces(file: Source): AsyncGenerator<Uint8Array> {
  const source = gunzip(file);
  for (;;) {
    const piece = new Uint8Array(PIECE_BYTES);
    yield piece.subarray(0, await readFully(source, piece));
  }
}

async function* packedPieces(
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
    const file = openSource(stream.path);
    streams.set(id, {
      file,
      pieces: stream.kind === "gzip" ? inflatedPieces(file) : packedPieces(file, stream),
    });
  }
  return (await streams.get(id)!.pieces.next()).value ?? new Uint8Array(0);
}

const port = self as unknown as MessagePort;
let queue = Promise.resolve();

port.onmessage = ({ data }: MessageEvent<Task>) => {
  queue = queue.then(() => perform(data)).then(
    (bytes) => {
      const file = data.kind === "next" ? streams.get(data.id)!.file : undefined;
      const answer: Answer = {
        bytes,
        warnings: warnings.splice(0),
        shareRead: file?.shareRead?.() ?? NaN,
      };
      port.postMessage(answer, [bytes.buffer as ArrayBuffer]);
    },
    (error) => port.postMessage(failureOf(error)),
  );
};
