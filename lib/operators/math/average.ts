import { expectOptions } from '../../base/checks.js';
import type { Source } from '../../stream/source.js';
import type { Stream } from '../../stream/stream.js';
import { Average } from './accumulators.js';
import { type Figure, figureChecks, type FigureOptions, runningFigure } from './running-figure.js';

/**
 * The running mean. Takes in each number of an array, and ignores `NaN` and non-numbers.
 *
 * @example
 * await Rx.toArray(Rx.average([2, 4, 9])); // => [2, 3, 5]
 */
export function average<T, Annotate extends boolean = false>(
  source: Source<T>,
  options: FigureOptions<Annotate> = {},
): Stream<Figure<T, 'average', Annotate>> {
  expectOptions('average', options, figureChecks);
  return runningFigure('average', source, options, () => new Average());
}
