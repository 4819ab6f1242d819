import { expectFinite, expectQuantity } from '../../base/checks.js';
import { NOTHING, step } from '../../kit/steps.js';
import type { Source } from '../../stream/source.js';
import type { Stream } from '../../stream/stream.js';

/**
 * The latest `size` values as a fresh array, for each value once there are that many.
 *
 * @example
 * await Rx.toArray(Rx.slidingWindow([1, 2, 3], 2)); // => [[1, 2], [2, 3]]
 */
export function slidingWindow<T>(source: Source<T>, size: number): Stream<T[]> {
  expectQuantity('slidingWindow', 'size', size);
  expectFinite('slidingWindow', 'size', size);
  return step<T, T[]>('slidingWindow', source, () => {
    const recent: T[] = [];
    return value => {
      if (recent.push(value) > size) recent.shift();
      return recent.length === size ? recent.slice() : NOTHING;
    };
  });
}
