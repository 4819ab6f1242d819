import { expectOptions } from '../../core/checks.js';
import type { Source } from '../../core/source.js';
import type { Stream } from '../../core/stream.js';
import { eachNumber, type Figure, figureChecks, type FigureOptions, runningFigure } from './running-figure.js';
import { Total } from './total.js';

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
  return runningFigure('average', source, options, () => {
    const total = new Total();
    let count = 0;
    return eachNumber(value => total.add(value) / ++count);
  });
}
