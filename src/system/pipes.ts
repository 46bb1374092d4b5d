/**
 * Sources and sinks for the standard streams, named pipes and devices.
 *
 * Opening a named pipe blocks until its other end is opened, and the other program may open several
 * in any order, so the opening is awaited only on first use. Reads and writes are synchronous,
 * which takes a third of the time, unless signal handlers are installed that they would delay.
 */

import type { Sink, Source } from "../io/source.ts";
import { fileError } from "./file_errors.ts";
import { isAwaitingSignals } from "./interruption.ts";

type Readable = Pick<Deno.FsFile, "read" | "readSync">;
type Writable = Pick<Deno.FsFile, "write" | "writeSync">;

/** A source that reads from a pipe, which may still be opening. */
export function pipeSource(name: string, opening: Readable | Promise<Readable>): Source {
  const use = pipeUser(name, "read", opening);
  return {
    name,
    read: (buffer) =>
      use(async (pipe) =>
        (isAwaitingSignals() ? await pipe.read(buffer) : pipe.readSync(buffer)) ?? 0
      ),
    // Left open until the process exits, because closing could block on a pending read.
    close() {},
  };
}

/** A function that writes to a pipe, which may still be opening. `name` is for error messages. */
export function pipeSink(name: string, opening: Writable | Promise<Writable>): Sink {
  const use = pipeUser(name, "write", opening);
  return (bytes) =>
    use(async (pipe) => {
      if (!isAwaitingSignals()) return writeAllSync(pipe, bytes);
      for (let at = 0; at < bytes.length;) at += await pipe.write(bytes.subarray(at));
    });
}

export const standardOutput: Sink = pipeSink("standard output", Deno.stdout);

/** Writes all of `bytes`, since one system call may write only a part. */
export function writeAllSync(file: Pick<Writable, "writeSync">, bytes: Uint8Array): void {
  for (let at = 0; at < bytes.length;) at += file.writeSync(bytes.subarray(at));
}

/**
 * Returns a function that runs an operation on the pipe once it is open, and rewords its errors.
 */
function pipeUser<Pipe>(
  name: string,
  action: string,
  opening: Pipe | Promise<Pipe>,
): <Result>(work: (pipe: Pipe) => Promise<Result>) => Promise<Result> {
  const opened = Promise.resolve(opening);
  // Avoid an unhandled rejection: a failure to open is thrown on first use.
  opened.catch(() => {});
  return (work) =>
    opened.then(work).catch((error) => {
      throw fileError(error, action, name);
    });
}
