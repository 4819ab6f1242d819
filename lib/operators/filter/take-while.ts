import { expectFunction } from '../../base/checks.js';
import { after } from '../../base/promises.js';
import { labelled, NOTHING, step } from '../../kit/steps.js';
import type { Source } from '../../stream/source.js';
import type { Stream } from '../../stream/stream.js';
import type { Predicate } from './filter.js';

/**
 * Values for as long as the type guard holds, with their type narrowed.
 *
 * @example
 * await Rx.toArray(Rx.takeWhile([1, 2, null, 3], value => value !== null)); // => [1, 2]
 */
export function takeWhile<T, Narrow extends T>(
  source: Source<T>,
  predicate: (value: T) => value is Narrow,
): Stream<Narrow>;
/** Values for as long as `predicate` holds. The first that fails it is left out, and ends the stream. */
export function takeWhile<T>(source: Source<T>, predicate: Predicate<T>): Stream<T>;
export function takeWhile<T>(source: Source<T>, predicate: Predicate<T>): Stream<T> {
  expectFunction('takeWhile', 'predicate', predicate);
  const stream = step<T, T>(
    'takeWhile',
    source,
    control => value =>
      after(predicate(value), holds => {
        if (holds) return value;
        control.finish();
        return NOTHING;
      }),
  );
  return labelled(predicate, stream);
}
