import { expectAnything, expectBoolean, expectFunction, expectOptions, refuse } from '../../base/checks.js';
import { expectPeriod, type Interval, toMillis } from '../../base/interval.js';
import type { MaybePromise } from '../../base/promises.js';
import { operate, type Values } from '../../kit/generate.js';
import type { Inlet } from '../../kit/inlet.js';
import { asWork } from '../../kit/own-work.js';
import type { Source } from '../../stream/source.js';
import type { Stream } from '../../stream/stream.js';

/** Options of `timeoutValue`. Give either `value` or `fn`. */
export type TimeoutValueOptions<R> = {
  /** How long a silence must last. */
  interval: Interval;
  /** Whether to emit again for each further `interval` of the same silence. Default: `false`. */
  repeat?: boolean | undefined;
} & ({ value: R; fn?: undefined } | { fn: () => MaybePromise<R>; value?: undefined });

/**
 * Passes values on, and emits `value` or `fn()` when the reader has waited `interval` without getting a value.
 *
 * @example
 * await Rx.takeNextValue(Rx.timeoutValue(Rx.manual(), { interval: 5, value: 'idle' })); // => 'idle'
 */
export function timeoutValue<T, R>(source: Source<T>, options: TimeoutValueOptions<R>): Stream<T | R> {
  const checks = { interval: expectPeriod, repeat: expectBoolean, value: expectAnything, fn: expectFunction };
  expectOptions('timeoutValue', options, checks);
  const { interval, repeat, value: standIn, fn } = options;
  expectPeriod('timeoutValue', 'interval', interval);
  const hasBoth = fn !== undefined && standIn !== undefined;
  const hasNeither = fn === undefined && !('value' in options);
  if (hasBoth || hasNeither) refuse('timeoutValue', 'exactly one of value and fn', 'set', options);
  const millis = toMillis(interval);
  const settings = { interval, repeat, value: standIn, fn } as TimeoutValueOptions<R>;
  return operate('timeoutValue', source, input => fillSilences(input, settings, millis));
}

async function* fillSilences<T, R>(
  input: Inlet<T>,
  { repeat, value: standIn, fn }: TimeoutValueOptions<R>,
  millis: number,
): Values<T | R> {
  const { scope } = input;
  let wasSilent = false;
  while (!input.ended) {
    wasSilent = !(await input.wait(wasSilent && !repeat ? Infinity : millis));
    scope.throwIfStopped();
    if (!wasSilent) yield input.take();
    else if (!input.ended) yield fn ? asWork(scope.context, fn) : (standIn as R);
  }
}
