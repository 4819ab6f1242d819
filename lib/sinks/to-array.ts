import { expectAnything, expectCount, expectFinite, expectOptions, expectSignal, oneOf } from '../base/checks.js';
import { TimeoutError } from '../base/errors.js';
import { expectInterval, type Interval, toMillis } from '../base/interval.js';
import { consume, type SinkOptions } from '../bridge/consume.js';
import { taking, withStep } from '../kit/steps.js';
import { resolve } from '../stream/resolve.js';
import type { Source } from '../stream/source.js';

/** Options of `toArrayOrThrow`. */
export interface CollectOptions extends SinkOptions {
  /** Stops after this many values. Default: no limit. */
  limit?: number | undefined;
  /** Stops after this long. Default: no deadline. */
  maximumWait?: Interval | undefined;
}

/** Options of `toArray`. */
export interface ToArrayOptions<Fill = undefined, Policy = 'partial' | 'throw' | 'fill'> extends CollectOptions {
  /** What to do when the deadline comes, or the source ends short of `limit`. Default: `'partial'`. */
  underThreshold?: Policy | undefined;
  /** What `'fill'` pads the array to `limit` with. */
  fillValue?: Fill;
}

/**
 * Collects the values of a source.
 *
 * @example
 * await Rx.toArray(Rx.From.count(), { limit: 3 }); // => [0, 1, 2]
 * await Rx.toArray([1], { limit: 2, underThreshold: 'fill', fillValue: 0 }); // => [1, 0]
 */
export function toArray<T, Fill = undefined, Policy extends 'partial' | 'throw' | 'fill' = 'partial'>(
  source: Source<T>,
  options: ToArrayOptions<Fill, Policy> = {},
): Promise<(T | (Policy extends 'fill' ? Fill : never))[]> {
  expectOptions('toArray', options, {
    limit: expectCount,
    maximumWait: expectInterval,
    signal: expectSignal,
    underThreshold: oneOf('partial', 'throw', 'fill'),
    fillValue: expectAnything,
  });
  if (options.underThreshold === 'fill') expectFinite('toArray', 'limit', options.limit);
  return collect('toArray', source, options);
}

/**
 * Collects the values of a source, and rejects if the deadline comes or the source ends short of `limit`.
 *
 * @example
 * await Rx.toArrayOrThrow([1], { limit: 2 }).catch(() => 'too few'); // => 'too few'
 */
export function toArrayOrThrow<T>(source: Source<T>, options: CollectOptions = {}): Promise<T[]> {
  expectOptions('toArrayOrThrow', options, { limit: expectCount, maximumWait: expectInterval, signal: expectSignal });
  return collect('toArrayOrThrow', source, { ...options, underThreshold: 'throw' });
}

export function collect<T>(name: string, source: Source<T>, options: ToArrayOptions<unknown>): Promise<T[]> {
  const { limit = Infinity, maximumWait = Infinity, signal, underThreshold, fillValue } = options;
  const recipe = resolve(name, source);
  const input = limit < Infinity ? withStep(recipe, taking<T>(limit)) : recipe;
  const millis = toMillis(maximumWait);
  const values: T[] = [];
  return consume(input, value => values.push(value), signal, millis).then(timedOut => {
    if (underThreshold === 'throw' && values.length < limit) {
      if (timedOut) throw new TimeoutError(`${name}: only ${values.length} values came in ${millis} ms`);
      if (limit < Infinity) throw new Error(`${name}: the source ended after ${values.length} of ${limit} values`);
    }
    while (underThreshold === 'fill' && values.length < limit) values.push(fillValue as T);
    return values;
  });
}
