/** A count with its noun, such as "1 read" or "2 reads". `format` formats the number. */
export function counted(
  count: number,
  noun: string,
  format: (count: number) => string = String,
): string {
  return `${format(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/**
 * A phrase for each count that is not zero, as in "2 reads left out". The run's summary and the
 * report are made of these.
 */
export function countedPhrases(
  counts: readonly [count: number, noun: string, rest: string][],
  format?: (count: number) => string,
): string[] {
  return counts.filter(([count]) => count > 0)
    .map(([count, noun, rest]) => `${counted(count, noun, format)} ${rest}`);
}
