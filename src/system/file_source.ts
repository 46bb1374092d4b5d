/**
 * Opens the input paths of the command line. A `Source` is a named stream of input bytes. File
 * reads are synchronous, so `pauseIfDue` yields now and then to let signal handlers run.
 */

import type { Source } from "../io/source.ts";
import { attempt } from "./file_errors.ts";
import { pauseIfDue } from "./interruption.ts";
import { pipeSource } from "./pipes.ts";

/** Whether a path names standard input, which can be read only once and has no random access. */
export function isStandardInput(path: string): boolean {
  return path === "-" || path === "/dev/stdin" || path === "/dev/fd/0";
}

/**
 * Opens a file, a named pipe, or standard input for `-`. Only a regular file offers random access
 * and progress. `position` is where sequential reading continues, and `cursor` is the file's own
 * offset, tracked to avoid needless seeks.
 */
export function openSource(path: string): Source {
  if (isStandardInput(path)) return pipeSource("standard input", Deno.stdin);
  const { isFile, size } = attempt("read", path, () => Deno.statSync(path));
  if (!isFile) return pipeSource(path, Deno.open(path));
  const file = attempt("read", path, () => Deno.openSync(path));
  let position = 0;
  let isOpen = true;
  let cursor = 0;
  const readAt = (buffer: Uint8Array, from: number): number => {
    const count = attempt(
      "read",
      path,
      () => readFileAt(file, buffer, from === cursor ? undefined : from),
    );
    cursor = from + count;
    return count;
  };
  return {
    name: path,
    readAt,
    shareRead: () => position / size,
    async read(buffer) {
      await pauseIfDue();
      const count = readAt(buffer, position);
      position += count;
      return count;
    },
    close() {
      if (isOpen) file.close();
      isOpen = false;
    },
  };
}

/**
 * Fills `buffer` from `position`, or else from the file's current position. Returns the number of
 * bytes read, which is less than the buffer's length only at the end of the file.
 */
export function readFileAt(file: Deno.FsFile, buffer: Uint8Array, position?: number): number {
  if (position !== undefined) file.seekSync(position, Deno.SeekMode.Start);
  let filled = 0;
  for (let count; filled < buffer.length && (count = file.readSync(buffer.subarray(filled)));) {
    filled += count;
  }
  return filled;
}
