import { release } from "../model/slab.ts";

/** The address space that V8 sets aside for a worker's code, and half as much to work in. */
const WORKER_ADDRESS_BYTES = 768 * 1024 * 1024;

/** Tries a buffer first: under `ulimit -d`, that throws, whereas a worker would abort the process. */
export function hasRoomForWorker(): boolean {
  try {
    release(new Uint8Array(WORKER_ADDRESS_BYTES));
    return true;
  } catch {
    return false;
  }
}
