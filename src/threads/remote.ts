/** The one way to call a worker: `serve` on its thread, and a `Remote` on the caller's. */

import { errorOf, type Failure, failureOf } from "../model/errors.ts";

/** Methods that each take one plain object, and return plain data. */
export type Service<Methods> = { [Name in keyof Methods]: (request: never) => unknown };

interface Call {
  readonly id: number;
  readonly method: string;
  readonly request: object;
}

interface Reply {
  readonly id: number;
  readonly result?: unknown;
  readonly failure?: Failure;
}

/** The typed arrays within a request or a result move to the other thread, uncopied. */
function movedWith(message: unknown): ArrayBuffer[] {
  if (ArrayBuffer.isView(message)) {
    return message.buffer instanceof ArrayBuffer ? [message.buffer] : [];
  }
  return typeof message === "object" ? Object.values(message ?? {}).flatMap(movedWith) : [];
}

/** Answers calls on a worker's thread. */
export function serve<Methods extends Service<Methods>>(service: Methods): void {
  const port = self as unknown as MessagePort;
  port.onmessage = async ({ data: { id, method, request } }: MessageEvent<Call>) => {
    try {
      const result = await service[method as keyof Methods](request as never);
      port.postMessage({ id, result } satisfies Reply, movedWith(result));
    } catch (error) {
      port.postMessage({ id, failure: failureOf(error) } satisfies Reply);
    }
  };
}

/** The service of a worker, seen from the thread that started it. */
export class Remote<Methods extends Service<Methods>> {
  readonly #worker: Worker;
  readonly #waiting = new Map<number, PromiseWithResolvers<never>>();
  #calls = 0;
  #crash: Error | undefined;

  constructor(worker: Worker) {
    this.#worker = worker;
    worker.onmessage = ({ data: { id, result, failure } }: MessageEvent<Reply>) => {
      const { resolve, reject } = this.#waiting.get(id)!;
      this.#waiting.delete(id);
      if (failure) reject(errorOf(failure));
      else resolve(result as never);
    };
    worker.onerror = (event) => {
      event.preventDefault();
      this.#crash = new Error(`a worker thread failed (${event.message}); -t 1 needs none`);
      for (const { reject } of this.#waiting.values()) reject(this.#crash);
    };
  }

  /** Calls that have no reply yet. */
  get load(): number {
    return this.#waiting.size;
  }

  call<Name extends keyof Methods & string>(
    method: Name,
    request: Parameters<Methods[Name]>[0],
  ): Promise<Awaited<ReturnType<Methods[Name]>>> {
    const reply = Promise.withResolvers<never>();
    // A failure is thrown where the reply is awaited, which may be later.
    reply.promise.catch(() => {});
    if (this.#crash) reply.reject(this.#crash);
    else {
      const id = this.#calls++;
      this.#waiting.set(id, reply);
      this.#worker.postMessage({ id, method, request } satisfies Call, movedWith(request));
    }
    return reply.promise;
  }

  close(): void {
    this.#worker.terminate();
  }
}
