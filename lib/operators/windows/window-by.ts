import { expectFinite, expectFunction, expectOptions, expectQuantity, refuse } from '../../base/checks.js';
import { expectInterval, expectPeriod, type Interval, toMillis } from '../../base/interval.js';
import type { MaybePromise } from '../../base/promises.js';
import { ListsFeed } from '../../kit/feeds.js';
import { operate, type Values } from '../../kit/generate.js';
import type { Inlet } from '../../kit/inlet.js';
import type { Scope } from '../../kit/scope.js';
import { resolve } from '../../stream/resolve.js';
import type { Source } from '../../stream/source.js';
import { Stream } from '../../stream/stream.js';
import { OpenWindows } from './open-windows.js';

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

/**
 * Fixed windows by the values' own time, each with its values or their fold. They come by start, and then in the order
 * in which their keys appeared. All that are open go out at the end.
 *
 * @example
 * const windows = await Rx.toArray(Rx.windowBy([1, 4, 12], { time: n => n, size: 10 }));
 * windows.map(({ start, value }) => [start, value]); // => [[0, [1, 4]], [10, [12]]]
 */
export function windowBy<T, Key = undefined, Value = T[]>(
  source: Source<T>,
  options: WindowOptions<T, Key, Value>,
): Stream<TimeWindow<Key, Value>> {
  const name = 'windowBy';
  const values = resolve(name, source);
  const fn = expectFunction;
  expectOptions(name, options, {
    time: fn,
    size: expectPeriod,
    lateness: expectInterval,
    key: fn,
    initial: fn,
    reduce: fn,
    onLate: fn,
    maximumWindows: expectQuantity,
  });
  expectFunction(name, 'time', options.time);
  expectPeriod(name, 'size', options.size);
  expectFinite(name, 'size', toMillis(options.size));
  if (!options.initial !== !options.reduce) refuse(name, 'initial and reduce', 'both set, or neither', undefined);
  const settings = { ...options };

  async function* emitWindows(input: Inlet<T>, scope: Scope): Values<TimeWindow<Key, Value>> {
    const windows = new OpenWindows(settings);
    try {
      while (!input.ended) {
        await input.readEach(windows.add, { until: windows.haveDue });
        while (windows.haveDue()) yield scope.all(new ListsFeed([windows.closeOldest()]));
      }
    } finally {
      // What is in hand goes out before an error too. After a stop, nothing runs here.
      while (windows.size) yield scope.all(new ListsFeed([windows.closeOldest()]));
    }
  }
  return operate(name, new Stream(values), emitWindows);
}
