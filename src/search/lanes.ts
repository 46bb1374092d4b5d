import { cleanUpAtEnd } from "../system/interruption.ts";
import { hasRoomForWorker } from "../system/worker_room.ts";
import { Remote } from "../threads/remote.ts";
import type { ChunkMapperSetup, MapService } from "./chunk_mapper.ts";
import { RunningPrograms } from "./running_programs.ts";

/** A `ChunkMapper`, on this thread or another. `load` counts the chunks that it is searching. */
export type Lane = Pick<Remote<MapService>, "call" | "close"> & { load: number };

/** BLAST has over half of the work, and each further thread compiles all our code again. */
const SEARCHES_PER_LANE = 2;

/** The threads of `map`. Each starts when there is work for it. With one, the main thread does it all. */
export class Lanes {
  readonly #setup: ChunkMapperSetup;
  readonly #threads: number;
  readonly #lanes: Lane[] = [];
  readonly #programs: RunningPrograms;
  readonly #killing: Disposable;
  #isClosed = false;

  constructor(setup: ChunkMapperSetup, threads: number) {
    this.#setup = setup;
    this.#threads = threads;
    this.#programs = RunningPrograms.forThreads(threads);
    this.#killing = cleanUpAtEnd(() => this.#programs.killAll());
  }

  leastLoaded(): Lane {
    if (this.#isClosed) throw new Error("the run has ended");
    const lanes = this.#lanes;
    const least = lanes.toSorted((a, b) => a.load - b.load).at(0);
    if (least && least.load < SEARCHES_PER_LANE) return least;
    const mayStart = this.#threads > 1 && lanes.length * SEARCHES_PER_LANE < this.#threads &&
      hasRoomForWorker();
    if (least && !mayStart) return least;
    const lane = mayStart ? this.#workerLane() : this.#ownLane();
    lane.call("start", { setup: this.#setup, slots: this.#programs.slots });
    lanes.push(lane);
    return lane;
  }

  close(): void {
    this.#isClosed = true;
    this.#killing[Symbol.dispose]();
    for (const lane of this.#lanes) lane.close();
  }

  #ownLane(): Lane {
    const loading = import("./chunk_mapper.ts").then(({ mapService }) => mapService());
    return {
      load: 0,
      call: (method, request) =>
        loading.then((service) => service[method](request as never) as never),
      close: () => void loading.then((service) => service.close({}), () => {}),
    };
  }

  #workerLane(): Lane {
    const worker = new Worker(new URL("./map_worker.ts", import.meta.url), { type: "module" });
    const remote = new Remote<MapService>(worker);
    return { load: 0, call: remote.call.bind(remote), close: () => remote.close() };
  }
}
