/**
 * Runs `work` on up to `width` items concurrently, and yields the results in input order. Finished
 * results that have not been yielded count towards `width`, which bounds memory. The first failure
 * is thrown without waiting for other jobs. `map` uses it to search and encode batches of reads in
 * parallel, while its output keeps the order of the input.
 */
export async function* orderedJobs<Item, Result>(
  items: AsyncIterable<Item>,
  width: number,
  work: (item: Item) => Promise<Result>,
): AsyncGenerator<Result> {
  const jobs: { result?: Result; isDone: boolean }[] = [];
  let isFed = false;
  let failure: { error: unknown } | undefined;
  let change = Promise.withResolvers<void>();
  const announce = (): void => {
    change.resolve();
    change = Promise.withResolvers();
  };
  const fail = (error: unknown): void => void (failure ??= { error });

  /** Starts a job for each item, pausing while `width` jobs are outstanding. */
  async function feed(): Promise<void> {
    for await (const item of items) {
      const job: typeof jobs[number] = { isDone: false };
      jobs.push(job);
      work(item).then((result) => Object.assign(job, { result, isDone: true }), fail).then(
        announce,
      );
      // Do not fetch the next item until it can start: it would only occupy memory.
      while (!failure && jobs.length === width) await change.promise;
      if (failure) return;
    }
    isFed = true;
  }
  feed().catch(fail).then(announce);

  while (!isFed || jobs.length > 0) {
    if (failure) throw failure.error;
    if (jobs[0]?.isDone) {
      const { result } = jobs.shift()!;
      announce();
      yield result!;
    } else await change.promise;
  }
}
