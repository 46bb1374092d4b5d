/** Stores a batch, and returns a function that restores it. */
export type Hold<Batch> = (batch: Batch) => () => Batch;

/**
 * Peeks at the start of a stream: passes batches to `isEnough` until it returns true, and returns a
 * stream that starts from the beginning again. `hold` stores the batches in the meantime. The
 * pipeline uses it to learn the kind of search, whether reads are paired, and the insert size, from
 * inputs that can be read only once.
 */
export async function lookAhead<Batch>(
  batches: AsyncIterable<Batch>,
  isEnough: (batch: Batch) => boolean,
  hold: Hold<Batch> = (batch) => () => batch,
): Promise<AsyncIterable<Batch>> {
  const iterator = batches[Symbol.asyncIterator]();
  const seen: (() => Batch)[] = [];
  for (let next; !(next = await iterator.next()).done;) {
    seen.push(hold(next.value));
    if (isEnough(next.value)) break;
  }
  const replay: AsyncIterator<Batch> = {
    next: () => seen.length > 0 ? Promise.resolve({ value: seen.shift()!() }) : iterator.next(),
  };
  return { [Symbol.asyncIterator]: () => replay };
}
