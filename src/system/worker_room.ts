import { release } from "../model/util/slab.ts";

/** The address space that V8 reserves for a worker's code (512 MB), plus half as much for data. */
const WORKER_ADDRESS_BYTES = 768 * 1024 * 1024;

/**
 * Whether the memory limit allows another worker thread. Under `ulimit -d`, starting one without
 * room would abort the process, whereas allocating a buffer of the same size only throws.
 */
export function hasRoomForWorker(): boolean {
  try {
    release(new Uint8Array(WORKER_ADDRESS_BYTES));
    return true;
  } catch {
    return false;
  }
}
