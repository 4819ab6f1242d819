import { expectOptions } from '../../core/checks.js';
import { operate, type Values } from '../../core/generate.js';
import { expectInterval, type Interval, toMillis } from '../../core/interval.js';
import { Latest } from '../../core/latest.js';
import { END, WAIT } from '../../core/marks.js';
import type { Source } from '../../core/source.js';
import type { Stream } from '../../core/stream.js';

/** Options of `debounce`. */
export interface DebounceOptions {
  /** How long the source must be quiet. Default: 50 ms. */
  elapsed?: Interval;
  /** The longest that a burst can hold output back, from its first value. Default: no limit. */
  maximumWait?: Interval;
}

/**
 * The latest value, once the source has been quiet for a while. A pending value goes out when the source ends or fails.
 *
 * @example
 * await Rx.toArray(Rx.debounce(['p', 'pu', 'pull'], { elapsed: 50 })); // => ['pull']
 */
export function debounce<T>(source: Source<T>, options: DebounceOptions = {}): Stream<T> {
  expectOptions('debounce', options, { elapsed: expectInterval, maximumWait: expectInterval });
  const quiet = toMillis(options.elapsed ?? 50);
  const longest = toMillis(options.maximumWait ?? Infinity);
  return operate('debounce', source, async function* (scope, input): Values<T> {
    const latest = new Latest(scope, input);
    const due = (): number => Math.min(latest.latestAt + quiet, latest.firstAt + longest);
    for (;;) {
      await scope.until(() => latest.holding || latest.ended || WAIT);
      // The deadline moves as values come, so it is looked at again each time that it is reached.
      for (let waited; !latest.ended && waited !== due();)
        await scope.until(() => latest.ended || WAIT, (waited = due()));
      const value = await scope.next(latest);
      if (value === END) return;
      yield value;
    }
  });
}
