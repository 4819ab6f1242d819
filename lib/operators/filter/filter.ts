import { expectFunction } from '../../base/checks.js';
import { labelled, step } from '../../kit/steps.js';
import type { Source } from '../../stream/source.js';
import type { Stream } from '../../stream/stream.js';

/** A test of a value. Its result counts as true or false, after being awaited if it is a promise. */
export type Predicate<T> = (value: T) => unknown;

/**
 * Keeps the values for which the type guard holds, and narrows their type.
 *
 * @example
 * await Rx.toArray(Rx.filter([1, 'a'], value => typeof value === 'number')); // => [1]
 */
export function filter<T, Narrow extends T>(
  source: Source<T>,
  predicate: (value: T) => value is Narrow,
): Stream<Narrow>;
/** Keeps the values for which `predicate` holds. */
export function filter<T>(source: Source<T>, predicate: Predicate<T>): Stream<T>;
export function filter<T>(source: Source<T>, predicate: Predicate<T>): Stream<T> {
  expectFunction('filter', 'predicate', predicate);
  const stream = step<T, T>('filter', source, () => ({ test: predicate, keeps: true }));
  return labelled(predicate, stream);
}
