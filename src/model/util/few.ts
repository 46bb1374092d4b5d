/** Faster versions of array methods, for the short lists (such as hits) that each read has. */

const FEW = 12;

/**
 * A stable sort in place. Short lists get an insertion sort, because for them the set-up cost of
 * `Array.sort` exceeds the sorting itself.
 */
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
 * Like `Array.map`, but the result always has the same V8 elements kind. The built-in `map` and
 * `filter` return one kind before they are optimized, another afterwards, and a third when the
 * result is empty. Each new kind makes V8 recompile all the code that receives the array.
 */
export function mapFew<Item, Result>(
  items: readonly Item[],
  convert: (item: Item, index: number) => Result,
): Result[] {
  const results: Result[] = emptyList();
  for (let i = 0; i < items.length; i++) results.push(convert(items[i], i));
  return results;
}

/** Like `Array.filter`, with the fixed elements kind of `mapFew`. */
export function filterFew<Item>(items: readonly Item[], isKept: (item: Item) => boolean): Item[] {
  const kept: Item[] = emptyList();
  for (let i = 0; i < items.length; i++) if (isKept(items[i])) kept.push(items[i]);
  return kept;
}

/**
 * An empty array that V8 already treats as an array of objects, whereas `[]` starts as integers.
 */
export function emptyList<Item>(): Item[] {
  const list: unknown[] = [undefined];
  list.pop();
  return list as Item[];
}
