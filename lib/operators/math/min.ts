import { expectOptions } from '../../base/checks.js';
import type { Source } from '../../stream/source.js';
import type { Stream } from '../../stream/stream.js';
import { Extreme } from './accumulators.js';
import { type Figure, figureChecks, type FigureOptions, runningFigure } from './running-figure.js';

/**
 * The lowest number so far, when it changes. Takes in each number of an array, and ignores `NaN` and non-numbers.
 *
 * @example
 * await Rx.toArray(Rx.min([3, 5, 1])); // => [3, 1]
 */
export function min<T, Annotate extends boolean = false>(
  source: Source<T>,
  options: FigureOptions<Annotate> = {},
): Stream<Figure<T, 'min', Annotate>> {
  expectOptions('min', options, figureChecks);
  return runningFigure(
    'min',
    source,
    { ...options, skipIdentical: options.skipIdentical ?? true },
    () => new Extreme(Math.min),
  );
}
