/**
 * Standard streams, named pipes and devices. Their opening is not awaited until first use, since
 * one program may hold several, and open them in any order. Reads and writes block, which takes a
 * third of the time, unless that would keep a signal waiting.
 */

import type { Sink, Source } from "../io/source.ts";
import { fileError } from "./file_errors.ts";
import { isAwaitingSignals } from "./interruption.ts";

type Readable = Pick<Deno.FsFile, "read" | "readSync">;
type Writable = Pick<Deno.FsFile, "write" | "writeSync">;

export function pipeSource(name: string, opening: Readable | Promise<Readable>): Source {
  const use = pipeUser(name, "read", opening);
  return {
    name,
    read: (buffer) =>
      use(async (pipe) =>
        (isAwaitingSignals() ? await pipe.read(buffer) : pipe.readSync(buffer)) ?? 0
      ),
    // The end of the program closes it: doing so sooner could wait for a read.
    close() {},
  };
}

export function pipeSink(name: string, opening: Writable | Promise<Writable>): Sink {
  const use = pipeUser(name, "write", opening);
  return (bytes) =>
    use(async (pipe) => {
      if (!isAwaitingSignals()) return writeAllSync(pipe, bytes);
      for (let at = 0; at < bytes.length;) at += await pipe.write(bytes.subarray(at));
    });
}

export const standardOutput: Sink = pipeSink("standard output", Deno.stdout);

export function writeAllSync(file: Pick<Writable, "writeSync">, bytes: Uint8Array): void {
  for (let at = 0; at < bytes.length;) at += file.writeSync(bytes.subarray(at));
}

function pipeUser<Pipe>(
  name: string,
  action: string,
  opening: Pipe | Promise<Pipe>,
): <Result>(work: (pipe: Pipe) => Promise<Result>) => Promise<Result> {
  const opened = Promise.resolve(opening);
  // A failure is thrown at the first use.
  opened.catch(() => {});
  return (work) =>
    opened.then(work).catch((error) => {
      throw fileError(error, action, name);
    });
}
