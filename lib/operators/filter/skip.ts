import { expectCount } from '../../base/checks.js';
import { NOTHING, step } from '../../kit/steps.js';
import type { Source } from '../../stream/source.js';
import type { Stream } from '../../stream/stream.js';

/**
 * Leaves out the first `quantity` values.
 *
 * @example
 * await Rx.toArray(Rx.skip(['header', 'row'], 1)); // => ['row']
 */
export function skip<T>(source: Source<T>, quantity: number): Stream<T> {
  expectCount('skip', 'quantity', quantity);
  return step<T, T>('skip', source, () => {
    let seen = 0;
    return value => (seen++ < quantity ? NOTHING : value);
  });
}
