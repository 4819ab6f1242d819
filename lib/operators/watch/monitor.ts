import { expectFunction, expectOptions } from '../../base/checks.js';
import { expectPeriod, type Interval, toMillis } from '../../base/interval.js';
import type { RunContext } from '../../engine/recipe.js';
import { resolve } from '../../stream/resolve.js';
import type { Source } from '../../stream/source.js';
import { Stream } from '../../stream/stream.js';
import { Stage, type StageReport } from './meter.js';
import { watched, type Watcher } from './watched.js';

/** Options of `monitor`. */
export interface MonitorOptions {
  /** The time between reports. Default: one second. */
  every?: Interval;
}

/**
 * Passes values on, and reports every stage upstream in this run, source first: on each interval, stuck or not, and at
 * the end. A report is fit for `console.table`.
 *
 * @example
 * let counts: number[] = [];
 * const odd = Rx.filter([1, 2, 3], n => n % 2);
 * await Rx.toArray(Rx.monitor(odd, stages => (counts = stages.map(({ count }) => count))));
 * counts; // => [3, 2]
 */
export function monitor<T>(
  source: Source<T>,
  report: (stages: StageReport[]) => unknown,
  options: MonitorOptions = {},
): Stream<T> {
  const recipe = resolve('monitor', source);
  expectFunction('monitor', 'report', report);
  expectOptions('monitor', options, { every: expectPeriod });
  const period = toMillis(options.every ?? 1000);

  const start = (context: RunContext): Watcher => {
    // A monitor further downstream has a stage for this one already, and both report the same figures.
    const stage = (context.meter as Stage | undefined) ?? new Stage();
    return { meter: stage, report: () => report(stage.upstream()) };
  };
  return new Stream(watched('monitor', recipe, period, start));
}
