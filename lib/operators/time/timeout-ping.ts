import { expectSignal, isObject } from '../../base/checks.js';
import { expectPeriod, type IntervalParts, toMillis } from '../../base/interval.js';
import { operate, type Values } from '../../kit/generate.js';
import type { Source } from '../../stream/source.js';
import type { Stream } from '../../stream/stream.js';

/** The interval of `timeoutPing`. In the object form, `abort` is a signal that ends the pinging but not the stream. */
export type TimeoutPingOptions = number | (IntervalParts & { abort?: AbortSignal | undefined });

/**
 * Passes values on, and pings upstream each time that the reader has waited `interval` without getting a value.
 *
 * @example
 * const polled = Rx.timeoutPing(Rx.From.func(() => 'polled'), { millis: 5 });
 * await Rx.takeNextValue(polled); // => 'polled'
 */
export function timeoutPing<T>(source: Source<T>, interval: TimeoutPingOptions): Stream<T> {
  const { abort, ...parts } = typeof interval === 'object' && interval ? interval : { abort: undefined };
  expectPeriod('timeoutPing', 'interval', isObject(interval) ? parts : interval);
  if (abort !== undefined) expectSignal('timeoutPing', 'abort', abort);
  const millis = toMillis(interval);
  return operate('timeoutPing', source, async function* (input): Values<T> {
    while (!input.ended) {
      if (await input.wait(abort?.aborted ? Infinity : millis)) yield input.take();
      else if (!abort?.aborted) input.ping();
    }
  });
}
