import { expectFunction, expectNoConcurrency } from '../../base/checks.js';
import type { Step } from '../../engine/recipe.js';
import { labelled, OWN_STEP, step } from '../../kit/steps.js';
import type { Source } from '../../stream/source.js';
import type { Stream } from '../../stream/stream.js';

/**
 * Replaces each value with `fn(value)`. A promise is awaited before the next value is read.
 *
 * @example
 * await Rx.toArray(Rx.transform([1, 2], n => n * 10)); // => [10, 20]
 */
export function transform<T, R>(source: Source<T>, fn: (value: T) => R, ...extra: []): Stream<Awaited<R>> {
  expectNoConcurrency('transform', extra, 'transformConcurrent');
  expectFunction('transform', 'fn', fn);
  // A callback made by `retrying` brings its own step, so that a stop can abort it.
  const start = (fn as { [OWN_STEP]?: unknown })[OWN_STEP] ?? (() => fn);
  return labelled(fn, step('transform', source, start as () => Step<T, Awaited<R>>));
}
