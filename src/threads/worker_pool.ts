import type { DeflateElsewhere } from "../output/bam/bgzf_writer.ts";
import { hasRoomForWorker } from "../system/worker_room.ts";
import { Helper } from "./helper.ts";

/** One thread feeds them all, and cannot keep more than this many busy. */
const MAX_WORKERS = 4;
/** Enough that a worker never waits for the main thread to notice that it is done. */
const DEFLATES_PER_WORKER = 4;
/** Less than this is deflated before a worker would have started. */
const BYTES_BEFORE_WORKERS = 4 * 1024 * 1024;

/** The threads beside the main one. Each starts only when there is work for it. */
export class WorkerPool implements Disposable {
  #size: number;
  readonly #helpers: Helper[] = [];
  #bytesOffered = 0;

  constructor(threads: number) {
    this.#size = Math.min(threads - 1, MAX_WORKERS);
  }

  /** Whether there can be no worker. */
  get isEmpty(): boolean {
    return this.#size === 0;
  }

  /** The worker that reads ahead. One keeps up with the main thread, and each costs memory. */
  reader(): Helper | undefined {
    return this.#helpers[0] ?? this.#start();
  }

  readonly deflate: DeflateElsewhere = (bytes, level) => {
    if ((this.#bytesOffered += bytes.length) < BYTES_BEFORE_WORKERS) return;
    const helper = this.#helpers.find(({ load }) => load < DEFLATES_PER_WORKER) ?? this.#start();
    return helper?.perform({ kind: "deflate", bytes: bytes.slice(), level })
      .then((answer) => answer.bytes);
  };

  [Symbol.dispose](): void {
    for (const helper of this.#helpers) helper.terminate();
  }

  #start(): Helper | undefined {
    const helpers = this.#helpers;
    if (helpers.length < this.#size && !hasRoomForWorker()) this.#size = helpers.length;
    return helpers.length < this.#size ? helpers[helpers.push(new Helper()) - 1] : undefined;
  }
}
