/**
 * The thread pool to which the main thread of `map` gives its jobs: searching a batch of reads, and
 * encoding its records. A lane is one thread of the pool, and `MapService` is the set of jobs that
 * it can run.
 */

import { cleanUpAtEnd } from "../../system/interruption.ts";
import { hasRoomForWorker } from "../../system/worker_room.ts";
import { Remote } from "../../threads/remote.ts";
import type { MapService, MapSetup } from "./map_service.ts";
import { RunningPrograms } from "./running_programs.ts";

/** One thread of the pool: a handle to a `MapService` on a worker or on the main thread. */
export type Lane = Pick<Remote<MapService>, "call" | "close">;

/** This many threads start while the reference is being read. The others start on demand. */
const EARLY_LANES = 2;

/**
 * The thread pool of `map`. Each thread runs one job at a time, including that job's BLAST process,
 * so no more cores are busy than requested. With one thread, no worker is started.
 */
export class Lanes {
  readonly #lanes: Lane[] = [];
  readonly #idle: Lane[] = [];
  readonly #waiting: { priority: number; resolve(lane: Lane): void }[] = [];
  readonly #programs: RunningPrograms;
  readonly #killOnExit: Disposable;
  #threads: number;
  #setup: MapSetup | undefined;

  constructor(threads: number) {
    this.#threads = threads;
    this.#programs = RunningPrograms.forThreads(threads);
    this.#killOnExit = cleanUpAtEnd(() => this.#programs.killAll());
    for (let i = 0; i < EARLY_LANES; i++) this.#addLane();
  }

  /** Sends the reference and options to every thread, including any that start later. */
  start(setup: MapSetup): void {
    this.#setup = setup;
    for (const lane of this.#lanes) this.#sendSetup(lane);
  }

  /**
   * Runs `job` on a free thread. Waiting jobs start in order of `priority`, lowest first. Callers
   * pass the index of the batch, so that the reads to be written next go first.
   */
  async use<Result>(priority: number, job: (lane: Lane) => Promise<Result>): Promise<Result> {
    if (this.#idle.length === 0) this.#addLane();
    const lane = this.#idle.shift() ?? await new Promise<Lane>((resolve) => {
      this.#waiting.push({ priority, resolve });
      this.#waiting.sort((a, b) => a.priority - b.priority);
    });
    const result = await job(lane);
    const next = this.#waiting.shift();
    if (next) next.resolve(lane);
    else this.#idle.push(lane);
    return result;
  }

  /** Kills any running BLAST processes, and stops all threads. */
  close(): void {
    this.#threads = this.#idle.length = this.#waiting.length = 0;
    this.#killOnExit[Symbol.dispose]();
    for (const lane of this.#lanes) lane.close();
  }

  /**
   * Adds a thread if the limit allows. If there are no resources for another worker, the pool stays
   * at its current size, or uses the main thread if it is empty.
   */
  #addLane(): void {
    const lanes = this.#lanes;
    if (lanes.length >= this.#threads) return;
    const isWorker = this.#threads > 1 && hasRoomForWorker();
    if (!isWorker) this.#threads = Math.max(1, lanes.length);
    if (lanes.length === this.#threads) return;
    const lane = isWorker ? workerLane() : mainThreadLane();
    lanes.push(lane);
    this.#idle.push(lane);
    if (this.#setup) this.#sendSetup(lane);
  }

  /** Initialises a thread with the run's data, and the shared table of BLAST process IDs. */
  #sendSetup(lane: Lane): void {
    lane.call("start", { setup: this.#setup!, slots: this.#programs.slots });
  }
}

/** Starts a worker thread that runs a `MapService`, and returns the handle for calling it. */
function workerLane(): Lane {
  return new Remote(new Worker(new URL("./map_worker.ts", import.meta.url), { type: "module" }));
}

/** Runs the service on the main thread. It is imported lazily, as workers usually run it. */
function mainThreadLane(): Lane {
  const loading = import("./map_service.ts").then(({ MapService }) => new MapService());
  return {
    call: (method, request) =>
      loading.then((service) => service[method](request as never) as never),
    close: () => void loading.then((service) => service.close(), () => {}),
  };
}
