import { consume, type SinkOptions } from '../bridge/consume.js';
import { expectFunction, expectOptions, expectSignal } from '../core/checks.js';
import { after, type MaybePromise } from '../core/promises.js';
import { resolve } from '../core/resolve.js';
import type { Source } from '../core/source.js';

/**
 * Folds all the values into one, starting from `initial`.
 *
 * @example
 * await Rx.reduce([1, 2, 3], (total, n) => total + n, 0); // => 6
 */
export function reduce<T, R>(
  source: Source<T>,
  fn: (previous: R, value: T) => MaybePromise<R>,
  initial: R,
  options: SinkOptions = {},
): Promise<R> {
  expectFunction('reduce', 'fn', fn);
  expectOptions('reduce', options, { signal: expectSignal });
  let result = initial;
  const keep = (next: R): void => void (result = next);
  return consume(resolve('reduce', source), value => after(fn(result, value), keep), options.signal).then(() => result);
}
