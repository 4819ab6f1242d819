import { TimeoutError } from '../../core/errors.js';
import { operate, type Values } from '../../core/generate.js';
import { expectInterval, type Interval, toMillis } from '../../core/interval.js';
import { END, WAIT } from '../../core/marks.js';
import type { Source } from '../../core/source.js';
import type { Stream } from '../../core/stream.js';
import { now } from '../../core/timers.js';

/**
 * Fails with a `TimeoutError` if a waiting reader gets no value for `interval`. Time that the reader spends on a value
 * does not count.
 *
 * @example
 * await Rx.toArray(Rx.timeout(Rx.manual(), 5)).catch(error => error.name); // => 'TimeoutError'
 */
export function timeout<T>(source: Source<T>, interval: Interval): Stream<T> {
  expectInterval('timeout', 'interval', interval);
  const millis = toMillis(interval);
  return operate('timeout', source, async function* (scope, recipe): Values<T> {
    const input = scope.open(recipe);
    for (let value; (value = await scope.next(input, now() + millis)) !== END;) {
      if (value === WAIT) throw new TimeoutError(`timeout: no value for ${millis} ms`);
      yield value;
    }
  });
}
