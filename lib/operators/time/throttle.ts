import { expectBoolean, expectOptions, refuse } from '../../core/checks.js';
import { operate, type Values } from '../../core/generate.js';
import { expectInterval, type Interval, toMillis } from '../../core/interval.js';
import { Latest } from '../../core/latest.js';
import { END, WAIT, type Wait } from '../../core/marks.js';
import type { Source } from '../../core/source.js';
import type { Stream } from '../../core/stream.js';
import { now } from '../../core/timers.js';

/** Options of `throttle`. */
export interface ThrottleOptions {
  /** The least time between two outputs. */
  elapsed: Interval;
  /** Whether a value that follows a lull goes out at once, rather than a period later. Default: `true`. */
  leading?: boolean;
  /** Whether the latest value of a period goes out at its end, rather than being dropped. Default: `true`. */
  trailing?: boolean;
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
  return operate('throttle', source, async function* (scope, input): Values<T> {
    const latest = new Latest(scope, input);
    const nothingToCome = (): true | Wait => (latest.ended && !(trailing && latest.holding)) || WAIT;
    for (let opensAt = -Infinity; ;) {
      if (!leading) {
        await scope.until(() => latest.holding || latest.ended || WAIT);
        if (latest.firstAt >= opensAt) opensAt = latest.firstAt + period;
      }
      if (opensAt > -Infinity) await scope.until(nothingToCome, opensAt);
      if (!trailing && latest.holding && latest.latestAt < opensAt) latest.poll();
      const value = await scope.next(latest);
      if (value === END) return;
      opensAt = now() + period;
      yield value;
    }
  });
}
