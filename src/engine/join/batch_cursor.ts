/**
 * Reads and search results arrive in batches, but pairing mates and matching results to reads
 * consume two streams at different rates. A cursor lets them do so without an `await` per item.
 */

/** Walks a stream of batches item by item, with an `await` only between batches. */
export class BatchCursor<Item> {
  readonly #batches: AsyncIterator<readonly Item[]>;
  #batch: readonly Item[] = [];
  #index = 0;

  constructor(batches: AsyncIterable<readonly Item[]>) {
    this.#batches = batches[Symbol.asyncIterator]();
  }

  /** Whether the current batch has another item. If not, `fill` may still find one. */
  get isReady(): boolean {
    return this.#index < this.#batch.length;
  }

  /** Loads batches until an item is ready. Resolves to false at the end of the stream. */
  async fill(): Promise<boolean> {
    while (!this.isReady) {
      const next = await this.#batches.next();
      if (next.done) return false;
      this.#batch = next.value;
      this.#index = 0;
    }
    return true;
  }

  /** The next item, without consuming it. Like `take`, it requires `isReady`. */
  peek(): Item {
    return this.#batch[this.#index];
  }

  take(): Item {
    return this.#batch[this.#index++];
  }
}
