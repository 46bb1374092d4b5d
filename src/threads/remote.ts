/**
 * Remote procedure calls to a worker: it runs `serve`, and its parent calls it through a `Remote`.
 */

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

/**
 * The buffers of all typed arrays in a message. They are transferred instead of copied, so the
 * sender can no longer use them. Shared memory is left out, since it cannot be transferred.
 */
function transferables(message: unknown): ArrayBuffer[] {
  if (ArrayBuffer.isView(message)) {
    return message.buffer instanceof ArrayBuffer ? [message.buffer] : [];
  }
  return typeof message === "object" ? Object.values(message ?? {}).flatMap(transferables) : [];
}

/**
 * Makes this worker answer calls with the methods of `service`. An error is sent back as plain
 * data, and rejects the caller's promise.
 */
export function serve<Methods extends Service<Methods>>(service: Methods): void {
  const port = self as unknown as MessagePort;
  port.onmessage = async ({ data: { id, method, request } }: MessageEvent<Call>) => {
    try {
      const result = await service[method as keyof Methods](request as never);
      port.postMessage({ id, result } satisfies Reply, transferables(result));
    } catch (error) {
      port.postMessage({ id, failure: failureOf(error) } satisfies Reply);
    }
  };
}

/** A handle on a worker's service, held by the thread that started the worker. */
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
      this.#crash = new Error(
        `a worker thread failed (${event.message}); use -t 1 to run without worker threads`,
      );
      for (const { reject } of this.#waiting.values()) reject(this.#crash);
    };
  }

  /**
   * The number of calls that are awaiting a reply. The I/O pool uses it to find a worker that is
   * not busy.
   */
  get load(): number {
    return this.#waiting.size;
  }

  /** Calls a method on the worker. Typed arrays in `request` are transferred to it. */
  call<Name extends keyof Methods & string>(
    method: Name,
    request: Parameters<Methods[Name]>[0],
  ): Promise<Awaited<ReturnType<Methods[Name]>>> {
    const reply = Promise.withResolvers<never>();
    // Avoid an unhandled rejection if the call fails before the caller awaits it.
    reply.promise.catch(() => {});
    if (this.#crash) reply.reject(this.#crash);
    else {
      const id = this.#calls++;
      this.#waiting.set(id, reply);
      this.#worker.postMessage({ id, method, request } satisfies Call, transferables(request));
    }
    return reply.promise;
  }

  /** Terminates the worker at once. Calls that are under way get no answer. */
  close(): void {
    this.#worker.terminate();
  }
}
