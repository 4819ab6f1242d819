/** First in, first out, in constant time: a ring that doubles when full and lets go of a large store when empty. */
export class Queue<T> {
  #slots = new Array<T | undefined>(4);
  #head = 0;
  length = 0;

  push(value: T): void {
    const size = this.#slots.length;
    // To grow, the ring is joined to a copy of itself. From the head on, that has all the values in order.
    if (this.length === size) {
      this.#slots = this.#slots.concat(this.#slots);
      this.#slots.fill(undefined, 0, this.#head).fill(undefined, this.#head + size);
    }
    this.#slots[(this.#head + this.length++) & (this.#slots.length - 1)] = value;
  }

  /** The oldest value. The queue must not be empty. */
  peek(): T {
    return this.#slots[this.#head] as T;
  }

  /** Removes the oldest value. The queue must not be empty. */
  shift(): T {
    const slots = this.#slots;
    const value = slots[this.#head] as T;
    slots[this.#head] = undefined;
    this.#head = (this.#head + 1) & (slots.length - 1);
    if (--this.length === 0 && slots.length > 1024) {
      this.#slots = new Array<T | undefined>(4);
      this.#head = 0;
    }
    return value;
  }
}
