import type { Interval } from '../../base/interval.js';
import type { MaybePromise } from '../../base/promises.js';

/** The options of `windowBy` for any kind of window. Give both `initial` and `reduce`, or neither. */
export interface SharedWindowOptions<T, Key, Value> {
  /** The value's own time: milliseconds, a `Date` or an ISO date. */
  time: (value: T) => number | Date | string;
  /** A window closes when a value comes whose time is at least this far past the window's end. Default: 0. */
  lateness?: Interval | undefined;
  /** Once a waiting reader has had no value for this long, windows close by the clock. Default: never. */
  idle?: Interval | undefined;
  /** Each key has windows of its own. */
  key?: ((value: T) => Key) | undefined;
  /** Makes the starting value of `reduce` for each window. */
  initial?: (() => MaybePromise<Value>) | undefined;
  /** Folds a value into its window's result. The values themselves are then not kept. */
  reduce?: ((previous: Value, value: T) => MaybePromise<Value>) | undefined;
  /** Gets each value whose windows have all closed. Without it, such a value is an error. */
  onLate?: ((value: T) => unknown) | undefined;
  /** The most windows that may be open, over all keys. Default: 1,000,000. */
  maximumWindows?: number | undefined;
}

/** Options of `windowBy`, for windows of a fixed size. */
export interface WindowOptions<T, Key = undefined, Value = T[]> extends SharedWindowOptions<T, Key, Value> {
  /** The length of a window. */
  size: Interval;
  /** Windows start at its multiples, so they overlap if it is less than `size`. Default: `size`. */
  step?: Interval | undefined;
  gap?: undefined;
}

/** Options of `windowBy`, for sessions. */
export interface SessionOptions<T, Key = undefined, Value = T[]> extends SharedWindowOptions<T, Key, Value> {
  /** Two values that are this far apart or more, with none between them, are in different sessions. */
  gap: Interval;
  size?: undefined;
  step?: undefined;
}

/** A closed window. `start` and `end` are in milliseconds, and `end` is exclusive. */
export interface TimeWindow<Key, Value> {
  start: number;
  end: number;
  key: Key;
  value: Value;
}
