import { expectCount } from '../../base/checks.js';
import { step, taking } from '../../kit/steps.js';
import type { Source } from '../../stream/source.js';
import type { Stream } from '../../stream/stream.js';

/**
 * The first `quantity` values. The one after them is never asked for.
 *
 * @example
 * await Rx.toArray(Rx.take(Rx.From.count(), 2)); // => [0, 1]
 */
export function take<T>(source: Source<T>, quantity: number): Stream<T> {
  expectCount('take', 'quantity', quantity);
  return step('take', source, taking<T>(quantity));
}
