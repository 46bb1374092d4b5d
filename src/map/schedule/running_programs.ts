import { kill } from "../../system/program.ts";

const FREE = 0;

/**
 * The process IDs of the searches of all threads, in shared memory. Only the main thread hears of a
 * signal, and a message from a worker could come too late for it.
 */
export class RunningPrograms {
  readonly slots: Int32Array;

  constructor(slots: Int32Array) {
    this.slots = slots;
  }

  static forThreads(threads: number): RunningPrograms {
    return new RunningPrograms(new Int32Array(new SharedArrayBuffer(4 * 2 * threads)));
  }

  /** Lists a process until the result is disposed of. */
  readonly guard = (pid: number): Disposable => {
    const { slots } = this;
    const slot = slots.findIndex((_, i) => Atomics.compareExchange(slots, i, FREE, pid) === FREE);
    // There is no free slot once the run has ended.
    if (slot < 0) kill(pid);
    return { [Symbol.dispose]: () => slot >= 0 && Atomics.compareExchange(slots, slot, pid, FREE) };
  };

  killAll(): void {
    this.slots.forEach((_, slot) => {
      const pid = Atomics.exchange(this.slots, slot, -1);
      if (pid > 0) kill(pid);
    });
  }
}
