import { step } from '../../kit/steps.js';
import type { Source } from '../../stream/source.js';
import type { Stream } from '../../stream/stream.js';

/**
 * The position of each value, from 0.
 *
 * @example
 * await Rx.toArray(Rx.count(['a', 'b'])); // => [0, 1]
 */
export function count(source: Source<unknown>): Stream<number> {
  return step('count', source, () => {
    let index = 0;
    return () => index++;
  });
}
