import { errorOf, type Failure } from "../model/errors.ts";
import { cleanUpAtEnd } from "../system/interruption.ts";
import { hasRoomForWorker } from "../system/worker_room.ts";
import type { Mapper, MapperSetup } from "./mapper.ts";
import { RunningPrograms } from "./running_programs.ts";

type Method = "begin" | "finish" | "nextPiece" | "forget";

export interface Call {
  readonly id: number;
  readonly method: Method;
  readonly request: object;
}

/** The first message to a worker. */
export interface Start {
  readonly setup: MapperSetup;
  readonly slots: RunningPrograms["slots"];
}

/** The outcome of a call. */
export interface Reply {
  readonly id: number;
  readonly result?: unknown;
  readonly failure?: Failure;
}

/** A `Mapper`, on this thread or another. The bytes of a request move to it. */
export interface Lane {
  /** The chunks that it is searching. */
  load: number;
  call<Name extends Method>(
    method: Name,
    request: Parameters<Mapper[Name]>[0],
  ): Promise<Awaited<ReturnType<Mapper[Name]>>>;
  close(): void;
}

/** BLAST has over half of the work, and each further thread compiles all our code again. */
const SEARCHES_PER_LANE = 2;

/** The threads of `map`. Each starts when there is work for it. With one, the main thread does it all. */
export class Lanes {
  readonly #setup: MapperSetup;
  readonly #threads: number;
  readonly #lanes: Lane[] = [];
  readonly #programs: RunningPrograms;
  readonly #killing: Disposable;
  #isClosed = false;

  constructor(setup: MapperSetup, threads: number) {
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
    return lanes[lanes.push(mayStart ? this.#workerLane() : this.#ownLane()) - 1];
  }

  close(): void {
    this.#isClosed = true;
    this.#killing[Symbol.dispose]();
    for (const lane of this.#lanes) lane.close();
  }

  #ownLane(): Lane {
    const loading = import("./mapper.ts").then(({ Mapper }) =>
      new Mapper(this.#setup, this.#programs.guard)
    );
    return {
      load: 0,
      call: (method, request) =>
        loading.then((mapper) => mapper[method](request as never) as never),
      close: () => void loading.then((mapper) => mapper.close(), () => {}),
    };
  }

  #workerLane(): Lane {
    const worker = new Worker(new URL("./map_worker.ts", import.meta.url), { type: "module" });
    const waiting = new Map<number, PromiseWithResolvers<never>>();
    let calls = 0;
    let crash: Error | undefined;
    worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      const { resolve, reject } = waiting.get(data.id)!;
      waiting.delete(data.id);
      if (data.failure) reject(errorOf(data.failure));
      else resolve(data.result as never);
    };
    worker.onerror = (event) => {
      event.preventDefault();
      crash = new Error(`a worker thread failed (${event.message}); -t 1 needs none`);
      for (const { reject } of waiting.values()) reject(crash);
    };
    worker.postMessage({ setup: this.#setup, slots: this.#programs.slots } satisfies Start);
    return {
      load: 0,
      call(method, request) {
        if (crash) return Promise.reject(crash);
        const call: Call = { id: calls++, method, request };
        worker.postMessage(call, "bytes" in request ? [request.bytes.buffer as ArrayBuffer] : []);
        return waiting.set(call.id, Promise.withResolvers()).get(call.id)!.promise;
      },
      close: () => worker.terminate(),
    };
  }
}
