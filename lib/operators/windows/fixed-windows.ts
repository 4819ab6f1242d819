import { Heap } from '../../base/heap.js';
import { toMillis } from '../../base/interval.js';
import { millisOf } from '../../base/times.js';
import type { Scope } from '../../kit/scope.js';
import { OpenWindows } from './open-windows.js';
import type { TimeWindow, WindowOptions } from './window-options.js';

type ByKey<Key, Value> = Map<Key, TimeWindow<Key, Value>>;

/** Windows of one size. The window with the number `n` starts at `n` times the step. */
export class FixedWindows<T, Key, Value> extends OpenWindows<T, Key, Value> {
  readonly #length: number;
  readonly #step: number;
  /** The most windows that one time can be in. */
  readonly #mostOverlaps: number;
  readonly #byNumber = new Map<number, ByKey<Key, Value>>();
  readonly #numbers = new Heap<number>((a, b) => a < b);
  // The windows that were looked up for the latest value, newest first. Most values are in the same windows as the one
  // before, and a `Map` is slow with keys as large as a time.
  #recentNumber = NaN;
  #recent: (ByKey<Key, Value> | undefined)[] = [];

  constructor(scope: Scope, options: WindowOptions<T, Key, Value>) {
    super(scope, options);
    this.#length = toMillis(options.size);
    this.#step = toMillis(options.step ?? options.size);
    this.#mostOverlaps = Math.ceil(this.#length / this.#step);
  }

  add(value: T): unknown {
    const { time: timeOf } = this.options;
    const time = millisOf('windowBy', timeOf(value));
    const newest = Math.floor(time / this.#step);
    // With a step longer than the size, a value can fall between two windows.
    if (this.#step > this.#length && this.#endOf(newest) <= time) return this.passTime(time);
    if (this.#endOf(newest) <= this.closedUntil) return this.late(value, time);
    this.passTime(time);
    if (newest !== this.#recentNumber) {
      this.#recentNumber = newest;
      this.#recent = [];
    }
    let count = this.#mostOverlaps;
    const limit = Math.max(time, this.closedUntil);
    while (count > 1 && this.#endOf(newest - count + 1) <= limit) count--;
    return this.#addTo(0, count, value, this.keyOf?.(value) as Key);
  }

  /** Adds a value to the newest `count` windows, but for the first `from` of them. */
  #addTo(from: number, count: number, value: T, key: Key): unknown {
    for (let age = from; age < count; age++) {
      const folding = this.fold(this.#recent[age]?.get(key) ?? this.#windowFor(age, key), value);
      if (folding) return this.#addAfter(folding, age + 1, count, value, key);
    }
    return undefined;
  }

  #addAfter(folding: PromiseLike<unknown>, from: number, count: number, value: T, key: Key): unknown {
    return from < count ? this.afterFold(folding, () => this.#addTo(from, count, value, key)) : folding;
  }

  #endOf(number: number): number {
    return number * this.#step + this.#length;
  }

  nextEnd(): number {
    return this.#endOf(this.#numbers.least ?? Infinity);
  }

  closeNext(): TimeWindow<Key, Value>[] {
    const number = this.#numbers.pop();
    const windows = [...this.#byNumber.get(number)!.values()];
    this.#byNumber.delete(number);
    this.#recent = [];
    this.size -= windows.length;
    return windows;
  }

  #windowFor(age: number, key: Key): TimeWindow<Key, Value> {
    const number = this.#recentNumber - age;
    this.#recent[age] ??= this.#byNumber.get(number);
    const known = this.#recent[age]?.get(key);
    if (known) return known;
    if (this.size >= this.maximum && this.#stillOpen() >= this.maximum)
      this.tooMany(this.#mostOverlaps > 1 ? 'a longer step, fewer keys or less lateness' : undefined);
    const window = { start: number * this.#step, end: this.#endOf(number), key, value: this.emptyValue() };
    if (!this.#recent[age]) {
      this.#recent[age] = new Map();
      this.#byNumber.set(number, this.#recent[age]);
      this.#numbers.push(number);
    }
    this.#recent[age].set(key, window);
    this.size++;
    return window;
  }

  /** Unlike `size`, this leaves out the windows that are due to close but have not been removed yet. */
  #stillOpen(): number {
    let count = 0;
    for (const [number, { size }] of this.#byNumber) if (this.#endOf(number) > this.closedUntil) count += size;
    return count;
  }
}
