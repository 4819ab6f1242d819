import { expectBoolean } from '../../base/checks.js';
import { NOTHING, step } from '../../kit/steps.js';
import type { Source } from '../../stream/source.js';
import type { Stream } from '../../stream/stream.js';
import type { Accumulator } from './accumulators.js';

/** Options of `sum`, `average`, `min`, `max` and `tally`. */
export interface FigureOptions<Annotate extends boolean = boolean> {
  /** Emits nothing while the figure stays the same. Default: `true` for `min` and `max` only. */
  skipIdentical?: boolean | undefined;
  /** Emits the input beside the figure, as in `{ value, sum }`. */
  annotate?: Annotate | undefined;
}

/** What `sum` and its relatives emit: a number or, with `annotate: true`, an object such as `{ value, sum }`. */
export type Figure<T, Name extends string, Annotate extends boolean> = Annotate extends true
  ? { [Key in 'value' | Name]: Key extends 'value' ? T : number }
  : number;

export const figureChecks = { skipIdentical: expectBoolean, annotate: expectBoolean };

export function runningFigure<T, Name extends string, Annotate extends boolean>(
  name: Name,
  source: Source<T>,
  { skipIdentical, annotate }: FigureOptions<Annotate>,
  start: () => Accumulator,
): Stream<Figure<T, Name, Annotate>> {
  const stream = step<T, unknown>(name, source, () => {
    const accumulator = start();
    let previous: number | undefined;
    return value => {
      const figure = accumulator.take(value);
      if (figure === undefined) return NOTHING;
      if (skipIdentical) {
        if (figure === previous) return NOTHING;
        previous = figure;
      }
      return annotate ? { value, [name]: figure } : figure;
    };
  });
  return stream as Stream<Figure<T, Name, Annotate>>;
}
