import { expectFunction } from '../../core/checks.js';
import { NONE, type None } from '../../core/marks.js';
import { after, type MaybePromise } from '../../core/promises.js';
import type { Step } from '../../core/recipe.js';
import type { Source } from '../../core/source.js';
import { step } from '../../core/steps.js';
import type { Stream } from '../../core/stream.js';

/** A test of a value. Its result counts as true or false, after being awaited if it is a promise. */
export type Predicate<T> = (value: T) => unknown;

/**
 * Keeps the values for which the type guard holds, and narrows their type.
 *
 * @example
 * await Rx.toArray(Rx.filter([1, 'a'], value => typeof value === 'number')); // => [1]
 */
export function filter<T, Kept extends T>(source: Source<T>, predicate: (value: T) => value is Kept): Stream<Kept>;
/** Keeps the values for which `predicate` holds. */
export function filter<T>(source: Source<T>, predicate: Predicate<T>): Stream<T>;
export function filter<T>(source: Source<T>, predicate: Predicate<T>): Stream<T> {
  expectFunction('filter', 'predicate', predicate);
  return step('filter', source, () => keeping(predicate, true));
}

/** The step that keeps a value when `predicate` gives `wanted`. */
export function keeping<T>(predicate: Predicate<T>, wanted: boolean): Step<T, T> {
  // Kept apart from the step, which would otherwise allocate a closure scope for every value.
  const decide = (value: T, result: unknown): MaybePromise<T | None> =>
    after(result, holds => (!!holds === wanted ? value : NONE));
  return value => {
    const result = predicate(value);
    return typeof result === 'boolean' ? (result === wanted ? value : NONE) : decide(value, result);
  };
}
