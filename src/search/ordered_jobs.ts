/**
 * Runs `work` on up to `width` items at once, and yields the results in the items' order. It runs
 * no further ahead of its consumer than twice that, and the first failure ends it at once.
 */
export async function* orderedJobs<Item, Result>(
  items: AsyncIterable<Item>,
  width: number,
  work: (item: Item) => Promise<Result>,
): AsyncGenerator<Result> {
  const jobs: { result?: Result; isDone: boolean }[] = [];
  let running = 0;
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
      while (!failure && (running === width || jobs.length === 2 * width)) await change.promise;
      if (failure) return;
      const job: typeof jobs[number] = { isDone: false };
      jobs.push(job);
      running++;
      work(item).then((result) => Object.assign(job, { result, isDone: true }), fail).then(() => {
        running--;
        announce();
      });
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
