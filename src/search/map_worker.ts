/** What a worker thread of `map` runs: a `Mapper`, whose methods the main thread calls. */

import { failureOf } from "../model/errors.ts";
import type { Call, Reply, Start } from "./lanes.ts";
import { Mapper } from "./mapper.ts";
import { RunningPrograms } from "./running_programs.ts";

const port = self as unknown as MessagePort;
const post = (message: Reply, moved: ArrayBuffer[] = []): void => port.postMessage(message, moved);

let mapper: Mapper;

port.onmessage = async ({ data }: MessageEvent<Start | Call>) => {
  if (!("method" in data)) {
    return void (mapper = new Mapper(data.setup, new RunningPrograms(data.slots).guard));
  }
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
