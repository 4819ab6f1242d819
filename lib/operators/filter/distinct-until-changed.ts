import { expectFunction } from '../../base/checks.js';
import { after } from '../../base/promises.js';
import { labelled, type Nothing, NOTHING, step } from '../../kit/steps.js';
import type { Source } from '../../stream/source.js';
import type { Stream } from '../../stream/stream.js';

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
  const stream = step<T, T>('distinctUntilChanged', source, () => {
    let previous: T | Nothing = NOTHING;
    return value =>
      after(previous !== NOTHING && equal(previous, value), unchanged => {
        if (unchanged) return NOTHING;
        previous = value;
        return value;
      });
  });
  return equal === same ? stream : labelled(equal, stream);
}
