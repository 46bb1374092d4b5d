/**
 * Lets `convert` parse search results on a worker thread. The worker sends them back as blocks of
 * bytes, which `Unpacker` turns into queries with their alignments. `needs` says which optional
 * fields the reader must supply.
 */

import { ByteWriter } from "../io/byte_writer.ts";
import { Unpacker } from "../io/packing.ts";
import { chunksOf, prefixed, type Source } from "../io/source.ts";
import type { QueryHits } from "../model/hsp.ts";
import { BATCH_SIZE } from "../model/limits.ts";
import { readResults, type ResultsOpener } from "../pipeline/inputs.ts";
import { plainOptions } from "../pipeline/options.ts";
import { isStandardInput } from "../system/file_source.ts";
import { statOf } from "../system/paths.ts";
import { readAhead } from "./read_ahead.ts";
import type { WorkerPool } from "./worker_pool.ts";

/** A smaller file is parsed in less time than a worker takes to start and be optimized. */
const MIN_FILE_BYTES = 24 * 1024 * 1024;
/** A pipe gets a worker if it has not ended after this many bytes, or after this much time. */
const PIPE_TRIAL_BYTES = 4 * 1024 * 1024;
const PIPE_TRIAL_MS = 200;

/**
 * Returns a function that reads the search results at `path`. A large input is parsed on a worker
 * thread, in parallel with the conversion. A small one is parsed on the main thread.
 */
export function parseAhead(path: string, pool: WorkerPool): ResultsOpener {
  return async function* (source, needs, run) {
    // A plugin's readers exist only on the main thread.
    const hasWorker = !pool.isEmpty && !run.options.plugins?.length;
    const isPipe = hasWorker && isStandardInput(path);
    const [taken, isLong] = isPipe
      ? await samplePipe(source)
      : [new Uint8Array(0), hasWorker && !!source.readAt && statOf(path)!.size >= MIN_FILE_BYTES];
    const worker = isLong && pool.reader();
    if (!worker) return yield* readResults(prefixed(taken, source, isPipe && !isLong), needs, run);

    const options = plainOptions(run.options);
    for await (
      const block of readAhead(worker, { kind: "results", path, taken, needs, options })
    ) {
      block.warnings.forEach(run.warn);
      source.shareRead = () => block.shareRead;
      for (const packed = new Unpacker(block.bytes); !packed.isAtEnd;) {
        const batch: QueryHits[] = [];
        while (batch.length < BATCH_SIZE && !packed.isAtEnd) batch.push(packed.query());
        yield batch;
      }
    }
  };
}

/** Reads the start of a pipe. Returns those bytes, and whether the pipe is worth a worker. */
async function samplePipe(source: Source): Promise<[Uint8Array, boolean]> {
  const taken = new ByteWriter();
  const start = performance.now();
  for await (const chunk of chunksOf(source)) {
    taken.reserve(chunk.length).copy(chunk);
    const isSlow = performance.now() - start > PIPE_TRIAL_MS;
    if (isSlow || taken.length >= PIPE_TRIAL_BYTES) return [taken.written(), true];
  }
  return [taken.written(), false];
}
