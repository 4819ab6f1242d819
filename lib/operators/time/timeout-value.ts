import { expectAnything, expectBoolean, expectFunction, expectOptions, refuse } from '../../core/checks.js';
import { operate, type Values } from '../../core/generate.js';
import { expectPeriod, type Interval, toMillis } from '../../core/interval.js';
import { END, type End, WAIT, type Wait } from '../../core/marks.js';
import type { MaybePromise } from '../../core/promises.js';
import type { Source } from '../../core/source.js';
import type { Stream } from '../../core/stream.js';
import { now } from '../../core/timers.js';

/** Options of `timeoutValue`. Give either `value` or `fn`. */
export type TimeoutValueOptions<R> = {
  /** How long a silence must last. */
  interval: Interval;
  /** Whether the stand-in comes again for each further `interval` of the same silence. Default: `false`. */
  repeat?: boolean;
} & ({ value: R; fn?: undefined } | { fn: () => MaybePromise<R>; value?: undefined });

/**
 * Passes values on, and emits a stand-in when a waiting reader has had none for `interval`.
 *
 * @example
 * await Rx.takeNextValue(Rx.timeoutValue(Rx.manual(), { interval: 5, value: 'idle' })); // => 'idle'
 */
export function timeoutValue<T, R>(source: Source<T>, options: TimeoutValueOptions<R>): Stream<T | R> {
  const checks = { interval: expectPeriod, repeat: expectBoolean, value: expectAnything, fn: expectFunction };
  expectOptions('timeoutValue', options, checks);
  const { interval, repeat, value: standIn, fn } = options;
  expectPeriod('timeoutValue', 'interval', interval);
  if (fn ? standIn !== undefined : !('value' in options))
    refuse('timeoutValue', 'exactly one of value and fn', 'set', options);
  const millis = toMillis(interval);
  return operate('timeoutValue', source, async function* (scope, recipe): Values<T | R> {
    const input = scope.open(recipe);
    for (let stoodIn = false; ;) {
      const value: T | End | Wait = await scope.next(input, stoodIn && !repeat ? Infinity : now() + millis);
      if (value === END) return;
      stoodIn = value === WAIT;
      yield value !== WAIT ? value : fn ? fn() : (standIn as R);
    }
  });
}
