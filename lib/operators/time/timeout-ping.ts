import { expectSignal, isObject } from '../../core/checks.js';
import { all, operate, type Values } from '../../core/generate.js';
import { expectPeriod, type IntervalParts, toMillis } from '../../core/interval.js';
import { END, WAIT } from '../../core/marks.js';
import type { Source } from '../../core/source.js';
import type { Stream } from '../../core/stream.js';
import { now } from '../../core/timers.js';

/** The interval of `timeoutPing`. In the object form, `abort` is a signal that ends the pinging but not the stream. */
export type TimeoutPingOptions = number | (IntervalParts & { abort?: AbortSignal });

/**
 * Passes values on, and pings upstream each time that a waiting reader has had none for the interval.
 *
 * @example
 * const polled = Rx.timeoutPing(Rx.From.func(() => 'polled'), { millis: 5 });
 * await Rx.takeNextValue(polled); // => 'polled'
 */
export function timeoutPing<T>(source: Source<T>, interval: TimeoutPingOptions): Stream<T> {
  const { abort, ...parts } = typeof interval === 'object' && interval ? interval : { abort: undefined };
  expectPeriod('timeoutPing', 'interval', isObject(interval) ? parts : interval);
  if (abort !== undefined) expectSignal('timeoutPing', 'abort', abort);
  const millis = toMillis(interval);
  return operate('timeoutPing', source, async function* (scope, recipe): Values<T> {
    const input = scope.open(recipe);
    while (!abort?.aborted) {
      const value = await scope.next(input, now() + millis);
      if (value === END) return;
      if (value !== WAIT) yield value;
      else if (!abort?.aborted) input.ping({});
    }
    yield all(input);
  });
}
