import { type Container, containersIn, writableCopy } from './data.js';

/**
 * Replaces some of the containers in `value` without writing to any: each container on the way to a replaced one is
 * copied. `swap` returns a container's replacement, the container itself to keep it, or `undefined` to look inside.
 * The result maps each original to its replacement or copy. Containers that stay as they are have no entry.
 */
export function swapsFor(
  value: Container,
  swap: (part: Container) => Container | undefined,
): Map<Container, Container> {
  const holders = new Map<Container, Container[]>([[value, []]]);
  const swaps = new Map<Container, Container>();
  for (const part of holders.keys()) {
    const swapped = swap(part);
    if (swapped && swapped !== part) swaps.set(part, swapped);
    if (swapped) continue;
    for (const [, child] of containersIn(part)) {
      if (!holders.has(child)) holders.set(child, []);
      holders.get(child)!.push(part);
    }
  }

  const copies: Container[] = [];
  for (const part of swaps.keys()) {
    for (const holder of holders.get(part)!) {
      if (swaps.has(holder)) continue;
      const copy = writableCopy(holder);
      swaps.set(holder, copy);
      copies.push(copy);
    }
  }
  for (const copy of copies) for (const [key, child] of containersIn(copy)) copy[key] = swaps.get(child) ?? child;
  return swaps;
}
