import { expectQuantity } from '../../base/checks.js';
import { Queue } from '../../base/queue.js';
import { operate, type Values } from '../../kit/generate.js';
import type { Source } from '../../stream/source.js';
import type { Stream } from '../../stream/stream.js';

/**
 * Reads up to `quantity` values ahead, so that the source works while the reader does.
 *
 * @example
 * await Rx.toArray(Rx.prefetch([1, 2, 3], 2)); // => [1, 2, 3]
 */
export function prefetch<T>(source: Source<T>, quantity: number): Stream<T> {
  expectQuantity('prefetch', 'quantity', quantity);
  return operate('prefetch', source, async function* (input, scope): Values<T> {
    const ahead = new Queue<T>();
    const intake = input.readInBackground(value => {
      ahead.push(value);
      if (ahead.length === quantity) intake.pause();
      scope.notify();
    });
    while (ahead.length || !input.ended) {
      await scope.until(() => ahead.length > 0 || input.ended);
      if (!ahead.length) return;
      const value = ahead.shift();
      intake.resume();
      yield value;
    }
  });
}
