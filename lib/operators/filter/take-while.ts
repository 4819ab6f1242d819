import { expectFunction } from '../../core/checks.js';
import { NONE } from '../../core/marks.js';
import { after } from '../../core/promises.js';
import type { Source } from '../../core/source.js';
import { step } from '../../core/steps.js';
import type { Stream } from '../../core/stream.js';
import type { Predicate } from './filter.js';

/**
 * Values for as long as the type guard holds, with their type narrowed.
 *
 * @example
 * await Rx.toArray(Rx.takeWhile([1, 2, null, 3], value => value !== null)); // => [1, 2]
 */
export function takeWhile<T, Kept extends T>(source: Source<T>, predicate: (value: T) => value is Kept): Stream<Kept>;
/** Values for as long as `predicate` holds. The first that fails it is left out, and ends the stream. */
export function takeWhile<T>(source: Source<T>, predicate: Predicate<T>): Stream<T>;
export function takeWhile<T>(source: Source<T>, predicate: Predicate<T>): Stream<T> {
  expectFunction('takeWhile', 'predicate', predicate);
  return step<T, T>(
    'takeWhile',
    source,
    control => value =>
      after(predicate(value), holds => {
        if (holds) return value;
        control.finish();
        return NONE;
      }),
  );
}
