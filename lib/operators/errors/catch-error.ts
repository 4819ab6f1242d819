import { expectFunction } from '../../base/checks.js';
import { operate, type Values } from '../../kit/generate.js';
import { Inlet } from '../../kit/inlet.js';
import { inner, type InnerValue } from '../../kit/inner.js';
import { labelled } from '../../kit/steps.js';
import type { Source } from '../../stream/source.js';
import type { Stream } from '../../stream/stream.js';

/**
 * On an error, goes on with the source that `fn` returns. Return `[]` to end quietly, or throw to pass an error on.
 *
 * @example
 * const parsed = Rx.transform(['1', 'oops', '3'], JSON.parse);
 * await Rx.toArray(Rx.catchError(parsed, () => [0])); // => [1, 0]
 */
export function catchError<T, R extends Source<unknown>>(
  source: Source<T>,
  fn: (error: unknown) => R,
): Stream<T | InnerValue<R>> {
  expectFunction('catchError', 'fn', fn);
  const stream = operate('catchError', source, async function* (input, scope): Values<T | InnerValue<R>> {
    try {
      yield scope.all(input);
    } catch (error) {
      // The stream was asked to end while this error was still queued, so no fallback may be opened.
      if (scope.sealed) return;
      yield scope.all(new Inlet(scope, inner(scope, 'catchError', fn(error))));
    }
  });
  return labelled(fn, stream);
}
