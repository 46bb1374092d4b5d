/** Array methods for the short lists of each read. */

const FEW = 12;

/** `Array.sort`, without its cost of setting up, which is most of the work on a read's few places. */
export function sortFew<Item>(items: Item[], compare: (a: Item, b: Item) => number): Item[] {
  if (items.length > FEW) return items.sort(compare);
  for (let next = 1; next < items.length; next++) {
    const item = items[next];
    let at = next;
    for (; at > 0 && compare(items[at - 1], item) > 0; at--) items[at] = items[at - 1];
    items[at] = item;
  }
  return items;
}

/**
 * `Array.map` and `Array.filter` give one kind of array before V8 compiles them, another after, and a
 * third when it is empty. Each new kind has all the code that takes it compiled again. These give one.
 */
export function mapFew<Item, Result>(
  items: readonly Item[],
  convert: (item: Item, index: number) => Result,
): Result[] {
  const results: Result[] = emptyList();
  for (let i = 0; i < items.length; i++) results.push(convert(items[i], i));
  return results;
}

export function filterFew<Item>(items: readonly Item[], isKept: (item: Item) => boolean): Item[] {
  const kept: Item[] = emptyList();
  for (let i = 0; i < items.length; i++) if (isKept(items[i])) kept.push(items[i]);
  return kept;
}

/** To V8, `[]` is a list of small integers until it gets an object. */
export function emptyList<Item>(): Item[] {
  const list: unknown[] = [undefined];
  list.pop();
  return list as Item[];
}
