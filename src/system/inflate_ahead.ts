import { isGzip } from "../io/gunzip.ts";
import { chunkSource, type Source } from "../io/source.ts";
import { openSource } from "./file_source.ts";
import { statOf } from "./paths.ts";
import type { Helper, WorkerPool } from "./worker_pool.ts";

/** A smaller gzip file is inflated before a worker would have started. */
const MIN_FILE_BYTES = 8 * 1024 * 1024;
const BUFFER_BYTES = 1024 * 1024;
const BUFFERS_AHEAD = 4;

let streamCount = 0;

/** Opens an input. A large gzip file is inflated by a worker, a little ahead of its reader. */
export function openSourceAhead(path: string, pool: WorkerPool): Source {
  const source = openSource(path);
  if (!source.readAt || statOf(path)!.size < MIN_FILE_BYTES) return source;
  const head = new Uint8Array(2);
  source.readAt(head, 0);
  const helper = isGzip(head) ? pool.lend() : undefined;
  if (helper === undefined) return source;
  source.close();
  return chunkSource(path, inflateAhead(path, helper));
}

function inflateAhead(path: string, helper: Helper): AsyncIterable<Uint8Array> {
  const stream = streamCount++;
  const request = (bytes: Uint8Array): Promise<Uint8Array> => {
    const filled = helper.perform({ kind: "inflate", bytes, path, stream });
    // A failure is thrown where the buffer is awaited, in its turn.
    filled.catch(() => {});
    return filled;
  };
  const ahead = Array.from({ length: BUFFERS_AHEAD }, () => request(new Uint8Array(BUFFER_BYTES)));
  return (async function* () {
    for (let bytes; (bytes = await ahead.shift()!).length > 0;) {
      yield bytes;
      ahead.push(request(new Uint8Array(bytes.buffer)));
    }
  })();
}
