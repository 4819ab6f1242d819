import { expectOptions } from '../../base/checks.js';
import type { Source } from '../../stream/source.js';
import type { Stream } from '../../stream/stream.js';
import { Sum } from './accumulators.js';
import { type Figure, figureChecks, type FigureOptions, runningFigure } from './running-figure.js';

/**
 * The running sum, free of rounding drift. Takes in each number of an array, and ignores `NaN` and non-numbers.
 *
 * @example
 * await Rx.toArray(Rx.sum([1, 'two', [3, 4]])); // => [1, 8]
 */
export function sum<T, Annotate extends boolean = false>(
  source: Source<T>,
  options: FigureOptions<Annotate> = {},
): Stream<Figure<T, 'sum', Annotate>> {
  expectOptions('sum', options, figureChecks);
  return runningFigure('sum', source, options, () => new Sum());
}
