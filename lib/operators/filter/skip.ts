import { expectCount } from '../../core/checks.js';
import { NONE } from '../../core/marks.js';
import type { Source } from '../../core/source.js';
import { step } from '../../core/steps.js';
import type { Stream } from '../../core/stream.js';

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
    return value => (seen++ < quantity ? NONE : value);
  });
}
