import { InputError } from "../model/errors.ts";
import type { DeflateElsewhere } from "../output/bam/bgzf_writer.ts";
import type { Reply, Task } from "./worker.ts";

/** One thread feeds them all, and cannot keep more than this many busy. */
const MAX_WORKERS = 4;
/** Enough that a worker never waits for the main thread to notice that it is done. */
const DEFLATES_PER_WORKER = 4;
/** Less than this is deflated before a worker would have started. */
const BYTES_BEFORE_WORKERS = 4 * 1024 * 1024;

/** A worker and the tasks that it has not answered yet. */
export class Helper {
  readonly #worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
  readonly #waiting: PromiseWithResolvers<Uint8Array>[] = [];
  #failure: Error | undefined;

  constructor() {
    this.#worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      const { resolve, reject } = this.#waiting.shift()!;
      if ("bytes" in data) resolve(data.bytes);
      else reject(data.isPlaced ? new Error(data.problem) : new InputError(data.problem));
    };
    this.#worker.onerror = (event) => {
      event.preventDefault();
      this.#failure = new Error(`a worker thread failed (${event.message}); -t 1 needs none`);
      for (const { reject } of this.#waiting.splice(0)) reject(this.#failure);
    };
  }

  get load(): number {
    return this.#waiting.length;
  }

  /** The task's bytes move to the worker. */
  perform(task: Task): Promise<Uint8Array> {
    if (this.#failure) return Promise.reject(this.#failure);
    const answer = Promise.withResolvers<Uint8Array>();
    this.#waiting.push(answer);
    this.#worker.postMessage(task, [task.bytes.buffer as ArrayBuffer]);
    return answer.promise;
  }

  terminate(): void {
    this.#worker.terminate();
  }
}

/** The threads beside the main one. Each starts only when there is work for it. */
export class WorkerPool implements Disposable {
  readonly #size: number;
  readonly #helpers: Helper[] = [];
  #turn = 0;
  #bytesOffered = 0;

  constructor(threads: number) {
    this.#size = Math.min(threads - 1, MAX_WORKERS);
  }

  /** A worker for a long job, or nothing with one thread. */
  lend(): Helper | undefined {
    if (this.#size === 0) return;
    return this.#helpers[this.#turn++ % this.#size] ??= new Helper();
  }

  readonly deflate: DeflateElsewhere = (bytes, level) => {
    if ((this.#bytesOffered += bytes.length) < BYTES_BEFORE_WORKERS) return;
    const helpers = this.#helpers;
    let helper = helpers.find(({ load }) => load < DEFLATES_PER_WORKER);
    if (!helper && helpers.length < this.#size) helpers.push(helper = new Helper());
    return helper?.perform({ kind: "deflate", bytes: bytes.slice(), level });
  };

  [Symbol.dispose](): void {
    for (const helper of this.#helpers) helper.terminate();
  }
}
