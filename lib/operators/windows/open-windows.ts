import { isDate, refuse } from '../../base/checks.js';
import { Heap } from '../../base/heap.js';
import { toMillis } from '../../base/interval.js';
import { keyed } from '../../base/keys.js';
import { handleIfPromise, isThenable, type MaybePromise } from '../../base/promises.js';
import type { TimeWindow, WindowOptions } from './window-options.js';

// Text of any other form is refused, because `Date.parse` would guess: it reads "12" as December 2001.
const ISO_DATE = /^[+-]?\d{4,6}-\d\d(?:-(\d\d))?(?:[T ]\d\d:\d\d|$)/;

function millisOf(time: unknown): number {
  if (typeof time === 'number' && Number.isFinite(time)) return time;
  let millis = NaN;
  if (isDate(time)) millis = Number(time);
  else if (typeof time === 'string' && ISO_DATE.test(time)) millis = Date.parse(time);
  if (!Number.isNaN(millis)) return millis;
  handleIfPromise(time);
  return refuse('windowBy', "time's result", 'milliseconds, a valid Date or an ISO date', time);
}

/** The windows of `windowBy` that have values and have not closed. */
export class OpenWindows<T, Key, Value> {
  size = 0;
  readonly #options: WindowOptions<T, Key, Value>;
  readonly #key?: (value: T) => Key;
  readonly #length: number;
  readonly #lateness: number;
  readonly #byStart = new Map<number, Map<Key, TimeWindow<Key, Value>>>();
  readonly #starts = new Heap<number>((a, b) => a < b);
  /** Windows that end by this time are closed. */
  #closedUntil = -Infinity;
  // The windows of the latest start that was looked up. Most values have the same start as the one before, and a `Map`
  // is slow with keys as large as a time.
  #recentStart = NaN;
  #recent?: Map<Key, TimeWindow<Key, Value>>;

  constructor(options: WindowOptions<T, Key, Value>) {
    this.#options = options;
    this.#key = keyed('windowBy', options.key);
    this.#length = toMillis(options.size);
    this.#lateness = toMillis(options.lateness ?? 0);
  }

  /** Puts a value into its window. If a callback returns a promise, this returns one that the caller must wait for. */
  readonly add = (value: T): unknown => {
    const { time: timeOf, reduce, onLate } = this.#options;
    const time = millisOf(timeOf(value));
    const start = Math.floor(time / this.#length) * this.#length;
    if (start + this.#length <= this.#closedUntil) {
      if (onLate) return onLate(value);
      const fault = `a value for the time ${time} came after its window had closed`;
      throw new RangeError(`windowBy: ${fault}. Allow more lateness, or take such values with onLate`);
    }
    this.#closedUntil = Math.max(this.#closedUntil, time - this.#lateness);
    const window = this.#windowFor(start, this.#key?.(value) as Key);
    if (!reduce) {
      (window.value as T[]).push(value);
      return undefined;
    }
    const previous = window.value as MaybePromise<Value>;
    const result = isThenable(previous)
      ? previous.then(first => reduce(first as Value, value))
      : reduce(previous, value);
    if (isThenable(result)) {
      return result.then(folded => {
        window.value = folded as Value;
      });
    }
    window.value = result as Value;
    return undefined;
  };

  /** Whether the oldest windows are due to close. */
  readonly haveDue = (): boolean => (this.#starts.least ?? Infinity) + this.#length <= this.#closedUntil;

  /** Removes the windows with the earliest start. */
  closeOldest(): TimeWindow<Key, Value>[] {
    const start = this.#starts.pop();
    const windows = [...this.#byStart.get(start)!.values()];
    this.#byStart.delete(start);
    this.size -= windows.length;
    return windows;
  }

  #windowFor(start: number, key: Key): TimeWindow<Key, Value> {
    if (start !== this.#recentStart) {
      this.#recentStart = start;
      this.#recent = this.#byStart.get(start);
    }
    return this.#recent?.get(key) ?? this.#open(start, key);
  }

  #open(start: number, key: Key): TimeWindow<Key, Value> {
    const { initial, maximumWindows = 1e6 } = this.#options;
    if (this.size >= maximumWindows && this.#stillOpen() >= maximumWindows) {
      const fault = `more than ${maximumWindows} windows are open`;
      throw new RangeError(`windowBy: ${fault}. Use fewer keys or less lateness, or raise maximumWindows`);
    }
    const window = { start, end: start + this.#length, key, value: (initial ? initial() : []) as Value };
    if (!this.#recent) {
      this.#recent = new Map();
      this.#byStart.set(start, this.#recent);
      this.#starts.push(start);
    }
    this.#recent.set(key, window);
    this.size++;
    return window;
  }

  /**
   * Counts the open windows. Unlike `size`, it leaves out those that are due to close but have not been removed yet.
   */
  #stillOpen(): number {
    let count = 0;
    for (const [start, { size }] of this.#byStart) if (start + this.#length > this.#closedUntil) count += size;
    return count;
  }
}
