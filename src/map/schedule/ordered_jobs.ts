/**
 * Runs `work` on up to `width` items at once, and yields the results in the items' order. Results
 * that wait for their turn count towards the width, and the first failure ends it at once.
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

  async function feed(): Promise<void> {
    for await (const item of items) {
      const job: typeof jobs[number] = { isDone: false };
      jobs.push(job);
      work(item).then((result) => Object.assign(job, { result, isDone: true }), fail).then(
        announce,
      );
      // An item that is made before there is room for it would only take up memory.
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
