import { cleanUpAtEnd } from "../../system/interruption.ts";
import { hasRoomForWorker } from "../../system/worker_room.ts";
import { Remote } from "../../threads/remote.ts";
import type { MapService, MapSetup } from "./map_service.ts";
import { RunningPrograms } from "./running_programs.ts";

/** A `MapService`, on this thread or another. */
export type Lane = Pick<Remote<MapService>, "call" | "close">;

/** These start at once, so that they are ready when the reference is. Any others start on demand. */
const EARLY_LANES = 2;

/**
 * The threads of `map`. Each does one job at a time, with its BLAST, so no more cores are busy than
 * were asked for. With one, the main thread does it all.
 */
export class Lanes {
  readonly #lanes: Lane[] = [];
  readonly #idle: Lane[] = [];
  readonly #waiting: { priority: number; resolve(lane: Lane): void }[] = [];
  readonly #programs: RunningPrograms;
  readonly #killing: Disposable;
  #threads: number;
  #setup: MapSetup | undefined;

  constructor(threads: number) {
    this.#threads = threads;
    this.#programs = RunningPrograms.forThreads(threads);
    this.#killing = cleanUpAtEnd(() => this.#programs.killAll());
    for (let i = 0; i < EARLY_LANES; i++) this.#addLane();
  }

  start(setup: MapSetup): void {
    this.#setup = setup;
    for (const lane of this.#lanes) this.#sendSetup(lane);
  }

  /** Runs `job` on a lane of its own. Jobs that wait go by their chunks' order, which is `priority`. */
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

  close(): void {
    this.#threads = this.#idle.length = this.#waiting.length = 0;
    this.#killing[Symbol.dispose]();
    for (const lane of this.#lanes) lane.close();
  }

  #addLane(): void {
    const lanes = this.#lanes;
    if (lanes.length >= this.#threads) return;
    const isWorker = this.#threads > 1 && hasRoomForWorker();
    if (!isWorker) this.#threads = Math.max(1, lanes.length);
    if (lanes.length === this.#threads) return;
    const lane = isWorker ? workerLane() : ownLane();
    lanes.push(lane);
    this.#idle.push(lane);
    if (this.#setup) this.#sendSetup(lane);
  }

  #sendSetup(lane: Lane): void {
    lane.call("start", { setup: this.#setup!, slots: this.#programs.slots });
  }
}

function workerLane(): Lane {
  return new Remote(new Worker(new URL("./map_worker.ts", import.meta.url), { type: "module" }));
}

function ownLane(): Lane {
  const loading = import("./map_service.ts").then(({ MapService }) => new MapService());
  return {
    call: (method, request) =>
      loading.then((service) => service[method](request as never) as never),
    close: () => void loading.then((service) => service.close(), () => {}),
  };
}
