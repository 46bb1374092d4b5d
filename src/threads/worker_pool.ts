import type { DeflateElsewhere } from "../output/bam/bgzf_writer.ts";
import { hasRoomForWorker } from "../system/worker_room.ts";
import type { IoWorker } from "./io_service.ts";
import { Remote } from "./remote.ts";

/** The main thread supplies all the work, and cannot keep more workers than this busy. */
const MAX_WORKERS = 4;
/** Enough queued blocks that a worker never idles while the main thread is busy. */
const DEFLATES_PER_WORKER = 4;
/** Less output than this is compressed in less time than a worker takes to start. */
const BYTES_BEFORE_WORKERS = 4 * 1024 * 1024;

/**
 * The I/O worker threads. Each is started only when there is work for it.
 *
 * This pool is separate from that of `map` (`map/schedule/lanes.ts`) because they schedule
 * differently. A mapping thread runs one long job at a time, and blocks while it does. I/O calls
 * are short, are queued several deep, and must not wait behind such a job: if no worker is free,
 * the caller does the work itself. An I/O worker also loads in 3 ms, against 30 ms for the mapper.
 * Both pools make their calls through `Remote`.
 */
export class WorkerPool implements Disposable {
  #size: number;
  readonly #workers: IoWorker[] = [];
  #bytesOffered = 0;

  constructor(threads: number) {
    this.#size = Math.min(threads - 1, MAX_WORKERS);
  }

  /** Whether no worker can be started, as with `-t 1`. */
  get isEmpty(): boolean {
    return this.#size === 0;
  }

  /**
   * The worker that reads all inputs ahead. One is fast enough, and each more costs memory. It is
   * started on first use. Undefined if no worker can be started.
   */
  reader(): IoWorker | undefined {
    return this.#workers[0] ?? this.#start();
  }

  /**
   * Compresses BGZF blocks on a worker, or returns nothing if the caller should compress them. That
   * is so for the first `BYTES_BEFORE_WORKERS` of output, and whenever all workers have full
   * queues.
   */
  readonly deflate: DeflateElsewhere = (bytes, level) => {
    if ((this.#bytesOffered += bytes.length) < BYTES_BEFORE_WORKERS) return;
    const worker = this.#workers.find(({ load }) => load < DEFLATES_PER_WORKER) ?? this.#start();
    return worker?.call("deflate", { bytes: bytes.slice(), level }).then((reply) => reply.bytes);
  };

  /** Terminates all workers, without waiting for calls that are under way. */
  [Symbol.dispose](): void {
    for (const worker of this.#workers) worker.close();
  }

  /** Starts another worker, unless the pool is full or the memory limit leaves no room for it. */
  #start(): IoWorker | undefined {
    const workers = this.#workers;
    if (workers.length < this.#size && !hasRoomForWorker()) this.#size = workers.length;
    if (workers.length === this.#size) return;
    workers.push(
      new Remote(new Worker(new URL("./io_worker.ts", import.meta.url), { type: "module" })),
    );
    return workers.at(-1);
  }
}
