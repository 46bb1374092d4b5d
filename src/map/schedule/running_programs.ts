import { kill } from "../../system/program.ts";

const FREE = 0;

/**
 * The process IDs of all threads' BLAST processes, in shared memory, so that the main thread can
 * kill them on a signal. Only the main thread receives signals, and an ID sent by message could
 * arrive too late.
 */
export class RunningPrograms {
  readonly slots: Int32Array;

  constructor(slots: Int32Array) {
    this.slots = slots;
  }

  /**
   * An empty table for a pool of threads, with two slots of 4 bytes per thread. Each thread wraps
   * the same `slots` in its own instance.
   */
  static forThreads(threads: number): RunningPrograms {
    return new RunningPrograms(new Int32Array(new SharedArrayBuffer(4 * 2 * threads)));
  }

  /** Registers a process until the result is disposed of. */
  readonly guard = (pid: number): Disposable => {
    const { slots } = this;
    const slot = slots.findIndex((_, i) => Atomics.compareExchange(slots, i, FREE, pid) === FREE);
    // No slot is free after `killAll`, so a process that starts later is killed here.
    if (slot < 0) kill(pid);
    return { [Symbol.dispose]: () => slot >= 0 && Atomics.compareExchange(slots, slot, pid, FREE) };
  };

  /** Kills every registered process, and blocks all slots against further use. */
  killAll(): void {
    this.slots.forEach((_, slot) => {
      const pid = Atomics.exchange(this.slots, slot, -1);
      if (pid > 0) kill(pid);
    });
  }
}
