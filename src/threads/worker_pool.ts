import type { DeflateElsewhere } from "../output/bam/bgzf_writer.ts";
import { hasRoomForWorker } from "../system/worker_room.ts";
import type { IoWorker } from "./read_ahead.ts";
import { Remote } from "./remote.ts";

/** One thread feeds them all, and cannot keep more than this many busy. */
const MAX_WORKERS = 4;
/** Enough that a worker never waits for the main thread to notice that it is done. */
const DEFLATES_PER_WORKER = 4;
/** Less than this is deflated before a worker would have started. */
const BYTES_BEFORE_WORKERS = 4 * 1024 * 1024;

/** The threads beside the main one. Each starts only when there is work for it. */
export class WorkerPool implements Disposable {
  #size: number;
  readonly #workers: IoWorker[] = [];
  #bytesOffered = 0;

  constructor(threads: number) {
    this.#size = Math.min(threads - 1, MAX_WORKERS);
  }

  /** Whether there can be no worker. */
  get isEmpty(): boolean {
    return this.#size === 0;
  }

  /** The worker that reads ahead. One keeps up with the main thread, and each costs memory. */
  reader(): IoWorker | undefined {
    return this.#workers[0] ?? this.#start();
  }

  readonly deflate: DeflateElsewhere = (bytes, level) => {
    if ((this.#bytesOffered += bytes.length) < BYTES_BEFORE_WORKERS) return;
    const worker = this.#workers.find(({ load }) => load < DEFLATES_PER_WORKER) ?? this.#start();
    return worker?.call("deflate", { bytes: bytes.slice(), level }).then((reply) => reply.bytes);
  };

  [Symbol.dispose](): void {
    for (const worker of this.#workers) worker.close();
  }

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
