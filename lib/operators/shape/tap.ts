import { expectFunction } from '../../base/checks.js';
import { after } from '../../base/promises.js';
import { labelled, step } from '../../kit/steps.js';
import type { Source } from '../../stream/source.js';
import type { Stream } from '../../stream/stream.js';

/**
 * Calls `fn` with each value, and passes the value on once that is done.
 *
 * @example
 * const seen: number[] = [];
 * await Rx.toArray(Rx.tap([1, 2], n => seen.push(n))); // => [1, 2]
 */
export function tap<T>(source: Source<T>, fn: (value: T) => unknown): Stream<T> {
  expectFunction('tap', 'fn', fn);
  const stream = step<T, T>('tap', source, () => value => after(fn(value), () => value));
  return labelled(fn, stream);
}
