import { ByteWriter } from "./byte_writer.ts";
import { type OpenScratch, Spool } from "./spool.ts";

/** An entry in memory or in a run: its key (8 bytes), its length (4), then its bytes. */
const HEADER_BYTES = 12;
/** What sorting one entry takes beside its bytes: key, offset, and the sort's own two copies. */
const INDEX_BYTES = 40;
/** Offsets are 32-bit. */
const MAX_ARENA_BYTES = 2 ** 31 - 1;
const MIN_READ_BYTES = 4096;

export interface SortedEntry {
  readonly key: number;
  /** Valid until the next entry is asked for. */
  readonly bytes: Uint8Array;
}

/** A stable sort of byte strings by a numeric key, which spills sorted runs past a memory budget. */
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

  /** Every entry in order. Call it once, after the last `add`. */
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

  close(): void {
    this.#spool.close();
  }

  #order(): Uint32Array {
    const keys = this.#keys;
    return new Uint32Array(keys.length).map((_, i) => i).sort((a, b) => keys[a] - keys[b] || a - b);
  }

  #stored(index: number, skip: number): Uint8Array {
    const end = this.#offsets[index + 1] ?? this.#arena.length;
    return this.#arena.bytes.subarray(this.#offsets[index] + skip, end);
  }

  #spill(): void {
    if (this.#keys.length === 0) return;
    for (const index of this.#order()) this.#spool.append(this.#stored(index, 0));
    this.#runEnds.push(this.#spool.size);
    this.#keys = [];
    this.#offsets = [];
    this.#arena.length = 0;
  }

  /** The arena is free by now, so it is shared out as read buffers. */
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
 * Reserves all at once: the system lends pages only as they are touched, whereas growing would copy
 * them. Under `ulimit -d` it makes do with less.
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
  /** Where the next entry stands in the spool. Earlier runs stand earlier, which breaks ties. */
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

  /** Gets `size` bytes from `position` on into the buffer, and returns where they start. */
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

function compareRuns(a: SpilledRun, b: SpilledRun): number {
  return a.key - b.key || a.position - b.position;
}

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
