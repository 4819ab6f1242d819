import { expectOptions } from '../../base/checks.js';
import type { Source } from '../../stream/source.js';
import type { Stream } from '../../stream/stream.js';
import { Extreme } from './accumulators.js';
import { type Figure, figureChecks, type FigureOptions, runningFigure } from './running-figure.js';

/**
 * The highest number so far, when it changes. Takes in each number of an array, and ignores `NaN` and non-numbers.
 *
 * @example
 * await Rx.toArray(Rx.max([3, 1, 5])); // => [3, 5]
 */
export function max<T, Annotate extends boolean = false>(
  source: Source<T>,
  options: FigureOptions<Annotate> = {},
): Stream<Figure<T, 'max', Annotate>> {
  expectOptions('max', options, figureChecks);
  return runningFigure(
    'max',
    source,
    { ...options, skipIdentical: options.skipIdentical ?? true },
    () => new Extreme(Math.max),
  );
}
