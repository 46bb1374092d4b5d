import type { DeflateElsewhere } from "../output/bam/bgzf_writer.ts";
import { Helper } from "./helper.ts";

/** One thread feeds them all, and cannot keep more than this many busy. */
const MAX_WORKERS = 4;
/** Enough that a worker never waits for the main thread to notice that it is done. */
const DEFLATES_PER_WORKER = 4;
/** Less than this is deflated before a worker would have started. */
const BYTES_BEFORE_WORKERS = 4 * 1024 * 1024;

/** The threads beside the main one. Each starts only when there is work for it. */
export class WorkerPool implements Disposable {
  readonly size: number;
  readonly #helpers: Helper[] = [];
  #bytesOffered = 0;

  constructor(threads: number) {
    this.size = Math.min(threads - 1, MAX_WORKERS);
  }

  /** The worker that reads ahead. One keeps up with the main thread, and each costs memory. */
  get reader(): Helper {
    return this.#helpers[0] ??= new Helper();
  }

  readonly deflate: DeflateElsewhere = (bytes, level) => {
    if ((this.#bytesOffered += bytes.length) < BYTES_BEFORE_WORKERS) return;
    const helpers = this.#helpers;
    let helper = helpers.find(({ load }) => load < DEFLATES_PER_WORKER);
    if (!helper && helpers.length < this.size) helpers.push(helper = new Helper());
    return helper?.perform({ kind: "deflate", bytes: bytes.slice(), level })
      .then((answer) => answer.bytes);
  };

  [Symbol.dispose](): void {
    for (const helper of this.#helpers) helper.terminate();
  }
}
