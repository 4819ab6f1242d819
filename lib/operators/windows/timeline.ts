/** A value is moved back past at most this many to get to its place. If that is not enough, all are sorted later. */
const LONGEST_INSERTION = 256;

/**
 * Values with their times, which can be taken out in order of time. Those with one time keep their order of arrival.
 */
export class Timeline<T> {
  #times: number[] = [];
  #values: T[] = [];
  #isSorted = true;

  get length(): number {
    return this.#times.length;
  }

  add(time: number, value: T): void {
    const times = this.#times;
    const values = this.#values;
    const furthest = Math.max(times.length - LONGEST_INSERTION, 0);
    let place = times.length;
    for (; place > furthest && times[place - 1] > time; place--) {
      times[place] = times[place - 1];
      values[place] = values[place - 1];
    }
    times[place] = time;
    values[place] = value;
    if (place > 0 && times[place - 1] > time) this.#isSorted = false;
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
