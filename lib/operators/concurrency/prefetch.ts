import { expectQuantity } from '../../core/checks.js';
import { operate, type Values } from '../../core/generate.js';
import { WAIT } from '../../core/marks.js';
import { rethrow } from '../../core/outcome.js';
import { Queue } from '../../core/queue.js';
import type { Source } from '../../core/source.js';
import type { Stream } from '../../core/stream.js';

/**
 * Reads up to `quantity` values ahead, so that the source works while the reader does.
 *
 * @example
 * await Rx.toArray(Rx.prefetch([1, 2, 3], 2)); // => [1, 2, 3]
 */
export function prefetch<T>(source: Source<T>, quantity: number): Stream<T> {
  expectQuantity('prefetch', 'quantity', quantity);
  return operate('prefetch', source, async function* (scope, input): Values<T> {
    const ahead = new Queue<T>();
    const intake = scope.drain(input, value => {
      ahead.push(value);
      if (ahead.length === quantity) intake.pause();
    });
    while (await scope.until(() => ahead.length > 0 || (intake.outcome ? false : WAIT))) {
      const value = ahead.shift();
      intake.resume();
      yield value;
    }
    rethrow(intake.outcome);
  });
}
