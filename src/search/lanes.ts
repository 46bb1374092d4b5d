import { errorOf, type Failure } from "../model/errors.ts";
import { kill, killAtEnd } from "../system/program.ts";
import { hasRoomForWorker } from "../system/worker_room.ts";
import type { Mapper, MapperSetup } from "./mapper.ts";

type Method = "holdTrial" | "search" | "nextPiece" | "forget";

export interface Call {
  readonly id: number;
  readonly method: Method;
  readonly request: object;
}

/** What a worker says: the outcome of a call, or that a program of its has started or ended. */
export type Message =
  | { readonly id: number; readonly result?: unknown; readonly failure?: Failure }
  | { readonly pid: number; readonly isRunning: boolean };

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

/** The threads of `map`. Each starts when there is work for it. With one, the main thread does it all. */
export class Lanes {
  readonly #setup: MapperSetup;
  readonly #threads: number;
  readonly #lanes: Lane[] = [];
  readonly #programs = new Map<number, Disposable>();
  #isClosed = false;

  constructor(setup: MapperSetup, threads: number) {
    this.#setup = setup;
    this.#threads = threads;
  }

  leastLoaded(): Lane {
    if (this.#isClosed) throw new Error("the run has ended");
    const lanes = this.#lanes;
    const idle = lanes.find(({ load }) => load === 0);
    if (idle) return idle;
    const mayStart = this.#threads > 1 && lanes.length < this.#threads && hasRoomForWorker();
    if (mayStart || lanes.length === 0) {
      return lanes[lanes.push(mayStart ? this.#workerLane() : this.#ownLane()) - 1];
    }
    return lanes.reduce((least, lane) => lane.load < least.load ? lane : least);
  }

  close(): void {
    this.#isClosed = true;
    for (const pid of this.#programs.keys()) {
      kill(pid);
      this.#note(pid, false);
    }
    for (const lane of this.#lanes) lane.close();
  }

  #note(pid: number, isRunning: boolean): void {
    if (isRunning && this.#isClosed) return kill(pid);
    if (isRunning) return void this.#programs.set(pid, killAtEnd(pid));
    this.#programs.get(pid)?.[Symbol.dispose]();
    this.#programs.delete(pid);
  }

  #ownLane(): Lane {
    const loading = import("./mapper.ts").then(({ Mapper }) =>
      new Mapper(this.#setup, (pid) => {
        this.#note(pid, true);
        return { [Symbol.dispose]: () => this.#note(pid, false) };
      })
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
    worker.onmessage = ({ data }: MessageEvent<Message>) => {
      if ("pid" in data) return this.#note(data.pid, data.isRunning);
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
    worker.postMessage(this.#setup);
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
