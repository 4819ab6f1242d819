/**
 * A binary search for the first index, from `from` on, at which `holds` is true.
 * It must be true of all later items too. Gives the length if there is none.
 */
export function firstIndex<T>(items: readonly T[], holds: (item: T) => boolean, from = 0): number {
  let low = from;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (holds(items[middle])) high = middle;
    else low = middle + 1;
  }
  return low;
}
