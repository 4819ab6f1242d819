import type { Interval } from '../../base/interval.js';
import type { MaybePromise } from '../../base/promises.js';

/** Options of `windowBy`. Give both `initial` and `reduce`, or neither. */
export interface WindowOptions<T, Key = undefined, Value = T[]> {
  /** The value's own time: milliseconds, a `Date` or an ISO date. */
  time: (value: T) => number | Date | string;
  /** The length of a window. Windows start at its multiples. */
  size: Interval;
  /** A window closes when a value comes whose time is at least this far past the window's end. Default: 0. */
  lateness?: Interval;
  /** Each key has windows of its own. */
  key?: (value: T) => Key;
  /** Makes the starting value of `reduce` for each window. */
  initial?: () => MaybePromise<Value>;
  /** Folds a value into its window's result. The values themselves are then not kept. */
  reduce?: (previous: Value, value: T) => MaybePromise<Value>;
  /** Gets each value whose window has closed. Without it, such a value is an error. */
  onLate?: (value: T) => unknown;
  /** The most windows that may be open, over all keys. Default: 1,000,000. */
  maximumWindows?: number;
}

/** A closed window. `start` and `end` are in milliseconds, and `end` is exclusive. */
export interface TimeWindow<Key, Value> {
  start: number;
  end: number;
  key: Key;
  value: Value;
}
