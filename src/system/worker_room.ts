import { release } from "../model/slab.ts";

/** The address space that V8 sets aside for a worker's code, and half as much to work in. */
const WORKER_ADDRESS_BYTES = 768 * 1024 * 1024;

/** Under `ulimit -d`, a worker that does not fit aborts the process, whereas a buffer only throws. */
export function hasRoomForWorker(): boolean {
  try {
    release(new Uint8Array(WORKER_ADDRESS_BYTES));
    return true;
  } catch {
    return false;
  }
}
