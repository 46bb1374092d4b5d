/**
 * Moves gzip decompression off the main thread, so that it overlaps with parsing and aligning. A
 * `Source` is a named stream of input bytes. It has `readAt` only if it is a regular file, which a
 * worker can open again by its path.
 */

import { isGzip } from "../io/archives/gunzip.ts";
import { chunkSource, type Source } from "../io/source.ts";
import { openSource } from "../system/file_source.ts";
import { statOf } from "../system/paths.ts";
import { readAhead } from "./read_ahead.ts";
import type { WorkerPool } from "./worker_pool.ts";

/** A smaller gzip file is decompressed in less time than a worker takes to start. */
const MIN_FILE_BYTES = 8 * 1024 * 1024;

/** Opens an input. A large gzip file is decompressed on a worker thread while it is being read. */
export function openInflatingAhead(path: string, pool: WorkerPool): Source {
  const source = openSource(path);
  if (!source.readAt || statOf(path)!.size < MIN_FILE_BYTES) return source;
  const head = new Uint8Array(2);
  source.readAt(head, 0);
  const worker = isGzip(head) && pool.reader();
  if (!worker) return source;
  source.close();
  const blocks = readAhead(worker, { kind: "gzip", path });
  let share = 0;
  async function* chunks(): AsyncGenerator<Uint8Array> {
    for await (const { bytes, shareRead } of blocks) {
      share = shareRead;
      yield bytes;
    }
  }
  return { ...chunkSource(path, chunks()), shareRead: () => share };
}
