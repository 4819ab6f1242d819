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
  every?: Interval | undefined;
}

/**
 * Passes values on, and reports on every stage upstream in this run. A report comes on each interval, even if the
 * pipeline is stuck, and at the end. It lists the source first, and can be passed to `console.table`.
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
    // If there is another monitor downstream, it measures these stages already, so its figures are reused.
    const stage = (context.meter as Stage | undefined) ?? new Stage();
    return { meter: stage, report: () => report(stage.upstream()) };
  };
  return new Stream(watched('monitor', recipe, period, start));
}
