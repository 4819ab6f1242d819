import { expectCount, expectFunction, expectOptions } from '../../core/checks.js';
import { operate, type Values } from '../../core/generate.js';
import { expectPeriod, type Interval, toMillis } from '../../core/interval.js';
import { END, WAIT } from '../../core/marks.js';
import type { Source } from '../../core/source.js';
import type { Stream } from '../../core/stream.js';
import { now } from '../../core/timers.js';

/** Options of `progress`. */
export interface ProgressOptions {
  /** The time between reports. Default: one second. */
  every?: Interval;
  /** How many values are expected, for `remaining`. */
  total?: number;
}

/** What `progress` reports. */
export interface Progress {
  /** Values so far. */
  count: number;
  /** Values a second, over the whole run. */
  rate: number;
  /** Milliseconds since the run began. */
  elapsed: number;
  /** Whether this is the report at the end. */
  done: boolean;
  /** The `total` option, if it was given. */
  total?: number;
  /** Milliseconds left at this rate. Needs `total`, and at least one value. */
  remaining?: number;
}

/**
 * Passes values on and reports how the run is going: at intervals, also while the source is silent, and at the end.
 *
 * @example
 * const counts: number[] = [];
 * await Rx.toArray(Rx.progress(['a', 'b'], ({ count }) => counts.push(count)));
 * counts; // => [2]
 */
export function progress<T>(
  source: Source<T>,
  report: (progress: Progress) => unknown,
  options: ProgressOptions = {},
): Stream<T> {
  expectFunction('progress', 'report', report);
  expectOptions('progress', options, { every: expectPeriod, total: expectCount });
  const { every = 1000, total } = options;
  const period = toMillis(every);
  return operate('progress', source, async function* (scope, recipe): Values<T> {
    const input = scope.open(recipe);
    const start = now();
    for (let count = 0, due = start + period; ;) {
      const value = await scope.next(input, due);
      if (value !== WAIT && value !== END) count++;
      if (value === WAIT || value === END || now() >= due) {
        scope.throwIfStopped();
        await report(measure(count, now() - start, value === END, total));
        due = now() + period;
      }
      if (value === END) return;
      if (value !== WAIT) yield value;
    }
  });
}

function measure(count: number, elapsed: number, done: boolean, total?: number): Progress {
  const figures: Progress = { count, rate: elapsed ? (count / elapsed) * 1000 : 0, elapsed, done };
  if (total === undefined) return figures;
  figures.total = total;
  if (done || count) figures.remaining = done ? 0 : (Math.max(total - count, 0) * elapsed) / count;
  return figures;
}
