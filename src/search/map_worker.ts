/** What a worker thread of `map` runs: a `Mapper`, whose methods the main thread calls. */

import { failureOf } from "../model/errors.ts";
import type { Call, Message } from "./lanes.ts";
import { Mapper, type MapperSetup } from "./mapper.ts";

const port = self as unknown as MessagePort;
const post = (message: Message, moved: ArrayBuffer[] = []): void =>
  port.postMessage(message, moved);

function guard(pid: number): Disposable {
  post({ pid, isRunning: true });
  return { [Symbol.dispose]: () => post({ pid, isRunning: false }) };
}

let mapper: Mapper;

port.onmessage = async ({ data }: MessageEvent<MapperSetup | Call>) => {
  if (!("method" in data)) return void (mapper = new Mapper(data, guard));
  try {
    const result = await mapper[data.method](data.request as never);
    const moved = Object.values(result ?? {}).flatMap((value) => {
      return ArrayBuffer.isView(value) ? value.buffer as ArrayBuffer : [];
    });
    post({ id: data.id, result }, moved);
  } catch (error) {
    post({ id: data.id, failure: failureOf(error) });
  }
};
