import { expectFinite, expectQuantity } from '../../base/checks.js';
import { NOTHING, step } from '../../kit/steps.js';
import type { Source } from '../../stream/source.js';
import type { Stream } from '../../stream/stream.js';

/**
 * Emits the latest `size` values as a new array on each value, starting once there are that many.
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
      recent.push(value);
      if (recent.length > size) recent.shift();
      return recent.length === size ? recent.slice() : NOTHING;
    };
  });
}
