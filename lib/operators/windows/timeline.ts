/** Values with their times, which can be taken out in order of time. Those with one time keep their order of arrival. */
export class Timeline<T> {
  #times: number[] = [];
  #values: T[] = [];
  #isSorted = true;

  get length(): number {
    return this.#times.length;
  }

  add(time: number, value: T): void {
    const times = this.#times;
    if (times.length && time < times[times.length - 1]) this.#isSorted = false;
    times.push(time);
    this.#values.push(value);
  }

  addAll(other: Timeline<T>): void {
    other.#times.forEach((time, index) => this.add(time, other.#values[index]));
  }

  /** Removes the values whose time is `limit` or less. */
  takeUntil(limit: number): T[] {
    this.#sort();
    const count = this.#times.findLastIndex(time => time <= limit) + 1;
    this.#times.splice(0, count);
    return this.#values.splice(0, count);
  }

  #sort(): void {
    if (this.#isSorted) return;
    const times = this.#times;
    const order = times.map((_, index) => index).sort((a, b) => times[a] - times[b]);
    this.#times = order.map(index => times[index]);
    this.#values = order.map(index => this.#values[index]);
    this.#isSorted = true;
  }
}
