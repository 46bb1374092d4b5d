/**
 * The byte streams through which all input and output passes, so that the pipeline need not know
 * whether it has a file, a pipe or a web stream. A chunk is a piece of a stream, of any size.
 */

/** Bytes from a file, a pipe or a stream. */
export interface Source {
  /** Its name in error messages. */
  readonly name: string;
  /** Reads into `buffer` and resolves to the number of bytes read, which is 0 only at the end. */
  read(buffer: Uint8Array): Promise<number>;
  /** Random access, available only if the source is an uncompressed file. */
  readonly readAt?: (buffer: Uint8Array, position: number) => number;
  /** The fraction of it that has been read, if its size is known. */
  shareRead?: () => number;
  close(): void;
}

/** Writes bytes to an output. The caller may reuse them once the promise has resolved. */
export type Sink = (bytes: Uint8Array) => Promise<void>;

/**
 * Wraps an async iterable of chunks as a `Source`. It lets the readers take decompressed or
 * converted data as they take a file. Closing it ends the iteration and calls `onClose`.
 */
export function chunkSource(
  name: string,
  chunks: AsyncIterable<Uint8Array>,
  onClose?: () => void,
): Source {
  const iterator = chunks[Symbol.asyncIterator]();
  let rest: Uint8Array = new Uint8Array(0);
  return {
    name,
    async read(buffer) {
      while (rest.length === 0) {
        const next = await iterator.next();
        if (next.done) return 0;
        rest = next.value;
      }
      const count = Math.min(rest.length, buffer.length);
      buffer.set(rest.subarray(0, count));
      rest = rest.subarray(count);
      return count;
    },
    close() {
      iterator.return?.().catch(() => {});
      onClose?.();
    },
  };
}

/**
 * Iterates over a source in chunks. They share one buffer, so each is valid only until the next.
 */
export async function* chunksOf(source: Source, size = 65536): AsyncGenerator<Uint8Array> {
  const buffer = new Uint8Array(size);
  for (let count; (count = await source.read(buffer)) > 0;) yield buffer.subarray(0, count);
}

/** Reads until `buffer` is full or the source ends, and returns the number of bytes. */
export async function readFully(source: Pick<Source, "read">, buffer: Uint8Array): Promise<number> {
  let filled = 0;
  while (filled < buffer.length) {
    const count = await source.read(buffer.subarray(filled));
    if (count === 0) break;
    filled += count;
  }
  return filled;
}

/**
 * Returns the first `size` bytes, to detect the format, and a source that still starts with them.
 */
export async function peek(source: Source, size: number): Promise<[Uint8Array, Source]> {
  const buffer = new Uint8Array(size);
  const head = buffer.subarray(0, await readFully(source, buffer));
  return [head, prefixed(head, source, head.length < size)];
}

/**
 * A source that yields `taken` and then the rest of `source`. Set `hasEnded` if the source has
 * already reported its end: reading a terminal again would block.
 */
export function prefixed(taken: Uint8Array, source: Source, hasEnded = false): Source {
  let served = 0;
  const read = (into: Uint8Array): Promise<number> => {
    if (served === taken.length) return hasEnded ? Promise.resolve(0) : source.read(into);
    const count = Math.min(into.length, taken.length - served);
    into.set(taken.subarray(served, served += count));
    return Promise.resolve(count);
  };
  return { ...source, read };
}
