/** The other end of `WorkerPool`. */

import { ByteWriter } from "../io/byte_writer.ts";
import { gunzip } from "../io/gunzip.ts";
import { readFully, type Source } from "../io/source.ts";
import { InputError, messageOf } from "../model/errors.ts";
import { deflateBlocks } from "../output/bam/bgzf_blocks.ts";
import { openSource } from "./file_source.ts";

export type Task =
  | { readonly kind: "deflate"; readonly bytes: Uint8Array; readonly level: number }
  /** Fills `bytes` with what comes next of a gzip file. */
  | {
    readonly kind: "inflate";
    readonly bytes: Uint8Array;
    readonly path: string;
    readonly stream: number;
  };

export type Reply =
  | { readonly bytes: Uint8Array }
  | { readonly problem: string; readonly isPlaced: boolean };

const streams = new Map<number, Source>();
const deflated = new ByteWriter();

async function perform(task: Task): Promise<Uint8Array> {
  if (task.kind === "deflate") {
    deflateBlocks(task.bytes, task.level, deflated);
    return deflated.take().slice();
  }
  if (!streams.has(task.stream)) streams.set(task.stream, gunzip(openSource(task.path)));
  return task.bytes.subarray(0, await readFully(streams.get(task.stream)!, task.bytes));
}

const port = self as unknown as MessagePort;
/** Replies go out in the order of their tasks. */
let queue = Promise.resolve();

port.onmessage = ({ data }: MessageEvent<Task>) => {
  queue = queue.then(() => perform(data)).then(
    (bytes) => port.postMessage({ bytes } satisfies Reply, [bytes.buffer as ArrayBuffer]),
    (error) => {
      const isPlaced = error instanceof InputError && error.file !== undefined;
      port.postMessage({ problem: messageOf(error), isPlaced } satisfies Reply);
    },
  );
};
