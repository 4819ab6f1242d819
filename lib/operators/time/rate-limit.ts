import { expectOptions, expectQuantity } from '../../core/checks.js';
import { operate, type Values } from '../../core/generate.js';
import { expectInterval, type Interval, toMillis } from '../../core/interval.js';
import { Queue } from '../../core/queue.js';
import type { Source } from '../../core/source.js';
import type { Stream } from '../../core/stream.js';
import { now } from '../../core/timers.js';

/** Options of `rateLimit`. */
export interface RateLimitOptions {
  /** The most values in any span of `elapsed`. */
  quantity: number;
  /** The length of that span. */
  elapsed: Interval;
}

/**
 * Slows the source to at most `quantity` values in any span of `elapsed`. Drops nothing.
 *
 * @example
 * await Rx.toArray(Rx.rateLimit([1, 2, 3], { quantity: 2, elapsed: 10 })); // => [1, 2, 3]
 */
export function rateLimit<T>(source: Source<T>, options: RateLimitOptions): Stream<T> {
  expectOptions('rateLimit', options, { quantity: expectQuantity, elapsed: expectInterval });
  const { quantity, elapsed } = options;
  expectQuantity('rateLimit', 'quantity', quantity);
  expectInterval('rateLimit', 'elapsed', elapsed);
  const span = toMillis(elapsed);
  return operate('rateLimit', source, async function* (scope, input): Values<T> {
    // When each of the values in the current span stops counting.
    const expiries = new Queue<number>();
    for await (const value of scope.read(input)) {
      if (expiries.length === quantity) await scope.sleepUntil(expiries.shift());
      const time = now();
      while (expiries.length && expiries.peek() <= time) expiries.shift();
      expiries.push(time + span);
      yield value;
    }
  });
}
