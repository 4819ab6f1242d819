import { expectFunction } from '../../base/checks.js';
import { labelled, step } from '../../kit/steps.js';
import type { Source } from '../../stream/source.js';
import type { Stream } from '../../stream/stream.js';
import type { Predicate } from './filter.js';

/**
 * Leaves out the values for which the type guard holds, and narrows the type of the rest.
 *
 * @example
 * await Rx.toArray(Rx.drop([1, null], value => value === null)); // => [1]
 */
export function drop<T, Gone extends T>(
  source: Source<T>,
  predicate: (value: T) => value is Gone,
): Stream<Exclude<T, Gone>>;
/** Leaves out the values for which `predicate` holds. */
export function drop<T>(source: Source<T>, predicate: Predicate<T>): Stream<T>;
export function drop<T>(source: Source<T>, predicate: Predicate<T>): Stream<T> {
  expectFunction('drop', 'predicate', predicate);
  const stream = step<T, T>('drop', source, () => ({ test: predicate, keeps: false }));
  return labelled(predicate, stream);
}
