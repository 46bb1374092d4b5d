/** Stores a batch, and returns a function that restores it. */
export type Hold<Batch> = (batch: Batch) => () => Batch;

/** Shows batches to `isEnough` until it says yes, and returns the stream as it was before. */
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
