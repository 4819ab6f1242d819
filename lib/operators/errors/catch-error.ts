import { expectFunction } from '../../core/checks.js';
import { Stopped } from '../../core/errors.js';
import { all, operate, type Values } from '../../core/generate.js';
import type { Source } from '../../core/source.js';
import type { Stream } from '../../core/stream.js';
import { inner, type InnerValue } from '../concurrency/inner.js';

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
  return operate('catchError', source, async function* (scope, input): Values<T | InnerValue<R>> {
    try {
      yield all(scope.open(input));
    } catch (error) {
      // Inside a user's operator a stop arrives as an error, and it must not start the fallback.
      if (error instanceof Stopped) throw error;
      yield all(scope.open(inner('catchError', fn(error))));
    }
  });
}
