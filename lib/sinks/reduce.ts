import { expectFunction, expectOptions, expectSignal, refuse } from '../base/checks.js';
import { isThenable, type MaybePromise } from '../base/promises.js';
import { consume, type SinkOptions } from '../bridge/consume.js';
import { resolve } from '../stream/resolve.js';
import type { Source } from '../stream/source.js';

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
  options?: SinkOptions,
): Promise<R>;
/** Folds all the values into one, starting from the first. Rejects if there is none. */
export function reduce<T>(source: Source<T>, fn: (previous: T, value: T) => MaybePromise<T>): Promise<T>;
export function reduce<T>(
  source: Source<T>,
  fn: (previous: T, value: T) => MaybePromise<T>,
  ...rest: [initial?: T, options?: SinkOptions]
): Promise<T> {
  const [initial, options = {}] = rest;
  expectFunction('reduce', 'fn', fn);
  expectOptions('reduce', options, { signal: expectSignal });
  let started = rest.length > 0;
  let result = initial as T;
  const keep = (next: T): void => {
    result = next;
  };
  const fold = (value: T): unknown => {
    const next = started ? fn(result, value) : value;
    started = true;
    if (isThenable(next)) return (next as PromiseLike<T>).then(keep);
    result = next;
    return undefined;
  };
  return consume(resolve('reduce', source), fold, options.signal).then(() =>
    started ? result : refuse('reduce', 'initial', 'given for a source with no values', undefined),
  );
}
