import { expectFinite, expectFunction, expectOptions, expectQuantity, refuse } from '../../base/checks.js';
import { expectInterval, expectPeriod, toMillis } from '../../base/interval.js';
import { ListsFeed } from '../../kit/feeds.js';
import { generate, type Values } from '../../kit/generate.js';
import { Inlet } from '../../kit/inlet.js';
import type { Scope } from '../../kit/scope.js';
import { resolve } from '../../stream/resolve.js';
import type { Source } from '../../stream/source.js';
import { Stream } from '../../stream/stream.js';
import { OpenWindows } from './open-windows.js';
import type { TimeWindow, WindowOptions } from './window-options.js';

/**
 * Groups values into fixed windows by a time that each value carries. A window holds its values, or the result of
 * `reduce` over them. Windows go out in order of their start, and then in the order in which their keys appeared. Those
 * still open go out at the end.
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
  const recipe = resolve(name, source);
  expectOptions(name, options, {
    time: expectFunction,
    size: expectPeriod,
    lateness: expectInterval,
    key: expectFunction,
    initial: expectFunction,
    reduce: expectFunction,
    onLate: expectFunction,
    maximumWindows: expectQuantity,
  });
  expectFunction(name, 'time', options.time);
  expectPeriod(name, 'size', options.size);
  expectFinite(name, 'size', toMillis(options.size));
  if (options.initial && !options.reduce) refuse(name, 'reduce', 'given together with initial', options.reduce);
  if (options.reduce && !options.initial) refuse(name, 'initial', 'given together with reduce', options.initial);
  const settings = { ...options };

  async function* emitWindows(input: Inlet<T>, scope: Scope): Values<TimeWindow<Key, Value>> {
    const windows = new OpenWindows(settings);
    try {
      while (!input.ended) {
        await input.readEach(windows.add, { until: windows.haveDue });
        while (windows.haveDue()) yield scope.all(new ListsFeed([windows.closeOldest()]));
      }
    } finally {
      // Open windows go out before an error too. After a stop the generator is never resumed, so this does not run.
      while (windows.size) yield scope.all(new ListsFeed([windows.closeOldest()]));
    }
  }
  return new Stream(generate(name, scope => emitWindows(new Inlet(scope, recipe), scope), [recipe]));
}
