import { expectBoolean, expectOptions, refuse } from '../../base/checks.js';
import { now } from '../../base/host.js';
import { expectInterval, type Interval, toMillis } from '../../base/interval.js';
import { operate, type Values } from '../../kit/generate.js';
import type { Inlet } from '../../kit/inlet.js';
import type { Source } from '../../stream/source.js';
import type { Stream } from '../../stream/stream.js';
import { Latest } from './latest.js';

/** Options of `throttle`. */
export interface ThrottleOptions {
  /** The least time between two outputs. */
  elapsed: Interval;
  /** Whether the first value after a quiet period goes out at once, rather than a period later. Default: `true`. */
  leading?: boolean | undefined;
  /** Whether the latest value of a period goes out at its end, rather than being dropped. Default: `true`. */
  trailing?: boolean | undefined;
}

/**
 * At most one value in each period, and always the latest. By default the last value is never lost.
 *
 * @example
 * await Rx.toArray(Rx.throttle([1, 2, 3], { elapsed: 10 })); // => [1, 3]
 */
export function throttle<T>(source: Source<T>, options: ThrottleOptions): Stream<T> {
  expectOptions('throttle', options, { elapsed: expectInterval, leading: expectBoolean, trailing: expectBoolean });
  const { elapsed, leading = true, trailing = true } = options;
  expectInterval('throttle', 'elapsed', elapsed);
  if (!leading && !trailing) refuse('throttle', 'leading or trailing', 'true', false, RangeError);
  const period = toMillis(elapsed);
  return operate('throttle', source, input => emitEachPeriod(input, period, leading, trailing));
}

async function* emitEachPeriod<T>(input: Inlet<T>, period: number, leading: boolean, trailing: boolean): Values<T> {
  const { scope } = input;
  const latest = new Latest(input);
  /** The earliest time at which the next value may go out. */
  let opensAt = -Infinity;
  for (let next = await latest.next(); next; next = await latest.next()) {
    if (!trailing && next.latestAt < opensAt) continue;
    if (!leading && next.firstAt >= opensAt) opensAt = next.firstAt + period;
    const waits = opensAt > now();
    if (waits) await scope.sleepUntil(opensAt);
    opensAt = now() + period;
    // A newer value may have come during the wait.
    yield waits && latest.holding ? latest.take() : next.value;
  }
}
