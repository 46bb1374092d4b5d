/**
 * Sorts more data than fits in memory, for `--sort`, `--unordered` and the coverage statistics. The
 * arena is the one buffer that holds the entries in memory. A run is a sorted batch of entries that
 * has been written (spilled) to the spool. A `Spool` is append-only storage that moves from memory
 * to a temporary file as it grows.
 */

import { ByteWriter } from "./byte_writer.ts";
import { type OpenScratch, Spool } from "./spool.ts";

/** An entry in memory or in a run: its key (8 bytes), its length (4), then its bytes. */
const HEADER_BYTES = 12;
/** The memory that sorting needs per entry: its key, its offset, and two copies of its index. */
const INDEX_BYTES = 40;
/** Offsets are 32-bit. */
const MAX_ARENA_BYTES = 2 ** 31 - 1;
const MIN_READ_BYTES = 4096;

export interface SortedEntry {
  readonly key: number;
  /** Valid until the next entry is asked for. */
  readonly bytes: Uint8Array;
}

/**
 * An external merge sort of byte strings by a numeric key. It is stable. Whenever the entries
 * exceed the memory budget, they are sorted and written to a `Spool` as a run; the runs are merged
 * at the end.
 */
export class ExternalSorter {
  readonly #budget: number;
  readonly #spool: Spool;
  readonly #runEnds: number[] = [];
  readonly #arena = new ByteWriter();
  #keys: number[] = [];
  #offsets: number[] = [];

  constructor(memoryBytes: number, openScratch: OpenScratch) {
    this.#budget = reserveUpTo(this.#arena, Math.min(memoryBytes, MAX_ARENA_BYTES));
    this.#spool = new Spool(openScratch, 0);
  }

  /**
   * Adds a copy of `bytes` under `key`, first spilling a run if the memory budget would be
   * exceeded.
   */
  add(key: number, bytes: Uint8Array): void {
    const arena = this.#arena;
    const size = HEADER_BYTES + bytes.length;
    if (arena.length + size + this.#keys.length * INDEX_BYTES > this.#budget) this.#spill();
    this.#keys.push(key);
    this.#offsets.push(arena.length);
    arena.reserve(size).float64(key);
    arena.int32(bytes.length);
    arena.copy(bytes);
  }

  /** Every entry in order. Call it after the last `add`, and finish one pass before the next. */
  *sorted(): Generator<SortedEntry> {
    if (this.#runEnds.length === 0) {
      for (const index of this.#order()) {
        yield { key: this.#keys[index], bytes: this.#stored(index, HEADER_BYTES) };
      }
      return;
    }
    this.#spill();
    yield* merge(this.#openRuns());
  }

  /** Releases the temporary file of the spilled runs. */
  close(): void {
    this.#spool.close();
  }

  /** The indexes of the entries in memory, in sorted order. */
  #order(): Uint32Array {
    const keys = this.#keys;
    return new Uint32Array(keys.length).map((_, i) => i).sort((a, b) => keys[a] - keys[b] || a - b);
  }

  /** The bytes of an entry in memory, without the first `skip`. */
  #stored(index: number, skip: number): Uint8Array {
    const end = this.#offsets[index + 1] ?? this.#arena.length;
    return this.#arena.bytes.subarray(this.#offsets[index] + skip, end);
  }

  /** Writes the entries in memory to the spool as one sorted run. */
  #spill(): void {
    if (this.#keys.length === 0) return;
    for (const index of this.#order()) this.#spool.append(this.#stored(index, 0));
    this.#runEnds.push(this.#spool.size);
    this.#keys = [];
    this.#offsets = [];
    this.#arena.length = 0;
  }

  /**
   * Opens a cursor on each run. The arena is empty by now, and is divided into their read buffers.
   */
  #openRuns(): SpilledRun[] {
    const share = Math.floor(this.#budget / this.#runEnds.length);
    return this.#runEnds.map((end, index) => {
      const buffer = share < MIN_READ_BYTES
        ? new Uint8Array(MIN_READ_BYTES)
        : this.#arena.bytes.subarray(index * share, (index + 1) * share);
      return new SpilledRun(this.#spool, this.#runEnds[index - 1] ?? 0, end, buffer);
    });
  }
}

/**
 * Allocates the arena once, and returns its size. Untouched pages cost no memory, whereas growing
 * the arena would copy it. If the allocation fails, as under `ulimit -d`, a smaller one is tried.
 */
function reserveUpTo(arena: ByteWriter, size: number): number {
  try {
    arena.reserve(size);
    return size;
  } catch {
    return reserveUpTo(arena, Math.floor(size / 4));
  }
}

/** A cursor over one spilled run. */
class SpilledRun implements SortedEntry {
  key = 0;
  bytes: Uint8Array = new Uint8Array(0);
  /**
   * The offset of the next entry in the spool. Ties are broken by it, which keeps the sort stable.
   */
  position: number;
  readonly #spool: Spool;
  readonly #end: number;
  #buffer: Uint8Array;
  #view: DataView = new DataView(new ArrayBuffer(0));
  #bufferPosition = 0;

  constructor(spool: Spool, start: number, end: number, buffer: Uint8Array) {
    this.#spool = spool;
    this.position = start;
    this.#end = end;
    this.#buffer = buffer;
  }

  /** Loads the next entry into `key` and `bytes`. Returns false at the end of the run. */
  advance(): boolean {
    if (this.position === this.#end) return false;
    let at = this.#load(HEADER_BYTES);
    this.key = this.#view.getFloat64(at, true);
    const size = HEADER_BYTES + this.#view.getInt32(at + 8, true);
    at = this.#load(size);
    this.bytes = this.#buffer.subarray(at + HEADER_BYTES, at + size);
    this.position += size;
    return true;
  }

  /**
   * Ensures that the `size` bytes at `position` are in the buffer, and returns their index in it.
   */
  #load(size: number): number {
    const at = this.position - this.#bufferPosition;
    if (at + size <= this.#view.byteLength) return at;
    if (size > this.#buffer.length) this.#buffer = new Uint8Array(size);
    const count = this.#spool.readAt(this.#buffer, this.position);
    this.#view = new DataView(this.#buffer.buffer, this.#buffer.byteOffset, count);
    this.#bufferPosition = this.position;
    return 0;
  }
}

/** Orders runs by their current entries. Of equal keys, the one that was added first wins. */
function compareRuns(a: SpilledRun, b: SpilledRun): number {
  return a.key - b.key || a.position - b.position;
}

/** Merges sorted runs, using a binary min-heap of their cursors. */
function* merge(runs: SpilledRun[]): Generator<SortedEntry> {
  // A sorted array is a valid binary heap.
  const heap = runs.filter((run) => run.advance()).sort(compareRuns);
  while (heap.length > 0) {
    let run = heap[0];
    yield run;
    if (!run.advance()) {
      run = heap.pop()!;
      if (heap.length === 0) return;
    }
    let at = 0;
    for (let child = 1; child < heap.length; at = child, child = 2 * at + 1) {
      if (child + 1 < heap.length && compareRuns(heap[child + 1], heap[child]) < 0) child++;
      if (compareRuns(run, heap[child]) < 0) break;
      heap[at] = heap[child];
    }
    heap[at] = run;
  }
}
