import { expectFinite, expectFunction, expectOptions, expectQuantity, refuse } from '../../base/checks.js';
import { expectInterval, expectPeriod, toMillis } from '../../base/interval.js';
import { ListsFeed } from '../../kit/feeds.js';
import { operate, type Values } from '../../kit/generate.js';
import type { Inlet } from '../../kit/inlet.js';
import type { Scope } from '../../kit/scope.js';
import { resolve } from '../../stream/resolve.js';
import type { Source } from '../../stream/source.js';
import { Stream } from '../../stream/stream.js';
import { OpenWindows } from './open-windows.js';
import type { TimeWindow, WindowOptions } from './window-options.js';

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
