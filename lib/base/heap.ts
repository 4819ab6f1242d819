/** Gives its items back least first, in logarithmic time. */
export class Heap<T> {
  readonly #items: T[] = [];
  readonly #precedes: (a: T, b: T) => boolean;

  constructor(precedes: (a: T, b: T) => boolean) {
    this.#precedes = precedes;
  }

  get least(): T | undefined {
    return this.#items.length ? this.#items[0] : undefined;
  }

  push(item: T): void {
    const items = this.#items;
    let place = items.push(item) - 1;
    while (place > 0) {
      const parent = (place - 1) >> 1;
      if (!this.#precedes(item, items[parent])) break;
      items[place] = items[parent];
      items[parent] = item;
      place = parent;
    }
  }

  /** Removes the least item. The heap must not be empty. */
  pop(): T {
    const items = this.#items;
    const least = items[0];
    const item = items.pop()!;
    if (!items.length) return least;
    let place = 0;
    for (let child = 1; child < items.length; child = place * 2 + 1) {
      if (child + 1 < items.length && this.#precedes(items[child + 1], items[child])) child++;
      if (!this.#precedes(items[child], item)) break;
      items[place] = items[child];
      place = child;
    }
    items[place] = item;
    return least;
  }
}
