import { expectRate, Rate, type RateLimitOptions } from '../../base/rate.js';
import { operate, type Values } from '../../kit/generate.js';
import type { Source } from '../../stream/source.js';
import type { Stream } from '../../stream/stream.js';

/**
 * Slows the source to at most `quantity` values in any span of `elapsed`. Drops nothing.
 *
 * @example
 * await Rx.toArray(Rx.rateLimit([1, 2, 3], { quantity: 2, elapsed: 10 })); // => [1, 2, 3]
 */
export function rateLimit<T>(source: Source<T>, options: RateLimitOptions): Stream<T> {
  expectRate('rateLimit', 'options', options);
  const limit = { ...options };
  return operate('rateLimit', source, async function* (input, scope): Values<T> {
    const rate = new Rate(limit);
    for await (const value of input) {
      if (rate.opensAt !== undefined) await scope.sleepUntil(rate.opensAt);
      rate.note();
      yield value;
    }
  });
}
