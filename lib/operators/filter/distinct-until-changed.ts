import { expectFunction } from '../../core/checks.js';
import { NONE, type None } from '../../core/marks.js';
import { after } from '../../core/promises.js';
import type { Source } from '../../core/source.js';
import { step } from '../../core/steps.js';
import type { Stream } from '../../core/stream.js';

/** Whether two values count as the same. The result is awaited if it is a promise. */
export type Equality<T> = (previous: T, value: T) => unknown;

const same = (a: unknown, b: unknown): boolean => a === b || Object.is(a, b);

/**
 * Leaves out a value that equals the one last emitted. By default that is `===`, with `NaN` equal to itself.
 *
 * @example
 * await Rx.toArray(Rx.distinctUntilChanged([1, 1, 2, 1])); // => [1, 2, 1]
 */
export function distinctUntilChanged<T>(source: Source<T>, equal: Equality<T> = same): Stream<T> {
  expectFunction('distinctUntilChanged', 'equal', equal);
  return step<T, T>('distinctUntilChanged', source, () => {
    let previous: T | None = NONE;
    return value =>
      after(previous !== NONE && equal(previous, value), unchanged => (unchanged ? NONE : (previous = value)));
  });
}
