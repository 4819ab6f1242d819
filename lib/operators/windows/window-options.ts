import type { Interval } from '../../base/interval.js';
import type { MaybePromise } from '../../base/promises.js';

/** Options of `windowBy`. Give both `initial` and `reduce`, or neither. */
export interface WindowOptions<T, Key = undefined, Value = T[]> {
  /** The value's own time: milliseconds, a `Date` or an ISO date. */
  time: (value: T) => number | Date | string;
  /** The length of a window. Windows start at its multiples. */
  size: Interval;
  /** How far past its end a time must be to close a window. Default: 0. */
  lateness?: Interval;
  /** Each key has windows of its own. */
  key?: (value: T) => Key;
  /** Makes what a window's fold starts from. */
  initial?: () => MaybePromise<Value>;
  /** Folds a value into its window, which then keeps no values. */
  reduce?: (previous: Value, value: T) => MaybePromise<Value>;
  /** Gets each value whose window has closed. Without it, such a value is an error. */
  onLate?: (value: T) => unknown;
  /** The most windows that may be open, over all keys. Default: 1,000,000. */
  maximumWindows?: number;
}

/** A closed window. `start` and `end` are milliseconds, and `end` is not part of it. */
export interface TimeWindow<Key, Value> {
  start: number;
  end: number;
  key: Key;
  value: Value;
}
