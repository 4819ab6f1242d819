import { expectFunction } from '../../core/checks.js';
import type { Step } from '../../core/recipe.js';
import type { Source } from '../../core/source.js';
import { ownSteps, step } from '../../core/steps.js';
import type { Stream } from '../../core/stream.js';

/**
 * Replaces each value with `fn(value)`. A promise is awaited before the next value is read.
 *
 * @example
 * await Rx.toArray(Rx.transform([1, 2], n => n * 10)); // => [10, 20]
 */
export function transform<T, R>(source: Source<T>, fn: (value: T) => R): Stream<Awaited<R>> {
  expectFunction('transform', 'fn', fn);
  return step('transform', source, (ownSteps.get(fn) ?? (() => fn)) as () => Step<T, Awaited<R>>);
}
