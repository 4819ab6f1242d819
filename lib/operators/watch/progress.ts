import { expectCount, expectFunction, expectOptions } from '../../base/checks.js';
import { now } from '../../base/host.js';
import { expectPeriod, type Interval, toMillis } from '../../base/interval.js';
import { resolve } from '../../stream/resolve.js';
import type { Source } from '../../stream/source.js';
import { Stream } from '../../stream/stream.js';
import { watched, type Watcher } from './watched.js';

/** Options of `progress`. */
export interface ProgressOptions {
  /** The time between reports. Default: one second. */
  every?: Interval | undefined;
  /** How many values are expected, for `remaining`. */
  total?: number | undefined;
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
 * Passes values on, and reports the count and the rate on each interval and at the end. Reports keep coming while the
 * source is silent or the reader is busy.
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
  const start = (): Watcher => {
    const startedAt = now();
    return {
      report(count, outcome) {
        if (!outcome?.failed) return report(measure(count, now() - startedAt, !!outcome, total));
      },
    };
  };
  return new Stream(watched('progress', resolve('progress', source), toMillis(every), start));
}

function measure(count: number, elapsed: number, done: boolean, total?: number): Progress {
  const figures: Progress = { count, rate: elapsed ? (count / elapsed) * 1000 : 0, elapsed, done };
  if (total === undefined) return figures;
  figures.total = total;
  if (done) figures.remaining = 0;
  else if (count) figures.remaining = (Math.max(total - count, 0) * elapsed) / count;
  return figures;
}
