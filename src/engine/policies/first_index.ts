/**
 * Binary search: the index of the first item for which `isAtOrPast` is true, or the length. The
 * predicate must also be true of all later items.
 */
export function firstIndex<Item>(
  items: readonly Item[],
  isAtOrPast: (item: Item) => boolean,
): number {
  let low = 0;
  for (let high = items.length; low < high;) {
    const middle = (low + high) >> 1;
    if (isAtOrPast(items[middle])) high = middle;
    else low = middle + 1;
  }
  return low;
}
