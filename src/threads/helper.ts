import { errorOf, type Failure } from "../model/errors.ts";
import { release } from "../model/slab.ts";
import type { Answer, Stream, Task } from "./protocol.ts";

/** Enough that the worker never waits, and few enough that memory stays flat. */
const PIECES_AHEAD = 4;

/** A worker thread, seen from the main one. */
export class Helper {
  readonly #worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
  readonly #waiting: PromiseWithResolvers<Answer>[] = [];
  #streamCount = 0;
  #failure: Error | undefined;

  constructor() {
    this.#worker.onmessage = ({ data }: MessageEvent<Answer | Failure>) => {
      const { resolve, reject } = this.#waiting.shift()!;
      if ("bytes" in data) resolve(data);
      else reject(errorOf(data));
    };
    this.#worker.onerror = (event) => {
      event.preventDefault();
      this.#failure = new Error(`a worker thread failed (${event.message}); -t 1 needs none`);
      for (const { reject } of this.#waiting.splice(0)) reject(this.#failure);
    };
  }

  /** Tasks that have no answer yet. */
  get load(): number {
    return this.#waiting.length;
  }

  /** The task's bytes move to the worker. */
  perform(task: Task): Promise<Answer> {
    const answer = Promise.withResolvers<Answer>();
    // A failure is thrown where the answer is awaited, in its turn.
    answer.promise.catch(() => {});
    if (this.#failure) answer.reject(this.#failure);
    else {
      this.#waiting.push(answer);
      this.#worker.postMessage(
        task,
        task.kind === "deflate" ? [task.bytes.buffer as ArrayBuffer] : [],
      );
    }
    return answer.promise;
  }

  /** The pieces of a stream, up to its empty last one. Each is valid until the next. */
  pieces(stream: Stream): AsyncIterable<Answer> {
    const id = this.#streamCount++;
    const next = (index?: number): Promise<Answer> => {
      return this.perform({ kind: "next", id, stream: index === 0 ? stream : undefined });
    };
    const ahead = Array.from({ length: PIECES_AHEAD }, (_, index) => next(index));
    return (async function* () {
      for (;;) {
        const answer = await ahead.shift()!;
        const isLast = answer.bytes.length === 0;
        if (!isLast) ahead.push(next());
        yield answer;
        if (isLast) return;
        release(answer.bytes);
      }
    })();
  }

  terminate(): void {
    this.#worker.terminate();
  }
}
