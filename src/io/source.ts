/** Bytes from a file, a pipe or a stream. */
export interface Source {
  /** What messages call it. */
  readonly name: string;
  /** Reads into `buffer` and resolves to the number of bytes read, which is 0 only at the end. */
  read(buffer: Uint8Array): Promise<number>;
  /** Random access, where the bytes lie in a plain file. */
  readonly readAt?: (buffer: Uint8Array, position: number) => number;
  /** How much of it has been read, from 0 to 1, where its size is known. */
  shareRead?: () => number;
  close(): void;
}

/** Takes bytes. The caller may reuse them once the promise has resolved. */
export type Sink = (bytes: Uint8Array) => Promise<void>;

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

/** Each chunk is valid until the next is asked for. */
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

/** The first `size` bytes, and a source that still starts with them. */
export async function peek(source: Source, size: number): Promise<[Uint8Array, Source]> {
  const buffer = new Uint8Array(size);
  const head = buffer.subarray(0, await readFully(source, buffer));
  return [head, prefixed(head, source, head.length < size)];
}

/** Puts back bytes that were taken from a source. A terminal must not be read again after its end. */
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
