import { expectBoolean, expectOptions } from '../../base/checks.js';
import type { Source } from '../../stream/source.js';
import type { Stream } from '../../stream/stream.js';
import { Tally } from './accumulators.js';
import { type Figure, figureChecks, type FigureOptions, runningFigure } from './running-figure.js';

/** Options of `tally`. */
export interface TallyOptions<Annotate extends boolean = boolean> extends FigureOptions<Annotate> {
  /** Whether an array counts as its length rather than as one. Default: `true`. */
  countArrayItems?: boolean | undefined;
}

/**
 * How many values there have been.
 *
 * @example
 * await Rx.toArray(Rx.tally(['a', ['b', 'c']])); // => [1, 3]
 */
export function tally<T, Annotate extends boolean = false>(
  source: Source<T>,
  options: TallyOptions<Annotate> = {},
): Stream<Figure<T, 'tally', Annotate>> {
  expectOptions('tally', options, { ...figureChecks, countArrayItems: expectBoolean });
  const { countArrayItems = true } = options;
  return runningFigure('tally', source, options, () => new Tally(countArrayItems));
}
