import { expectBoolean } from '../../core/checks.js';
import { NONE } from '../../core/marks.js';
import type { Source } from '../../core/source.js';
import { step } from '../../core/steps.js';
import type { Stream } from '../../core/stream.js';

/** Options of `sum`, `average`, `min`, `max` and `tally`. */
export interface FigureOptions<Annotate extends boolean = boolean> {
  /** Emits nothing while the figure stays the same. Default: `true` for `min` and `max` only. */
  skipIdentical?: boolean;
  /** Emits the input beside the figure, as in `{ value, sum }`. */
  annotate?: Annotate;
}

/** A running figure: a number or, with `annotate: true`, an object with the input and the figure under `Name`. */
export type Figure<T, Name extends string, Annotate extends boolean> = Annotate extends true
  ? { [Key in 'value' | Name]: Key extends 'value' ? T : number }
  : number;

/** Takes in one input, and gives the figure so far, or `undefined` for an input that does not count. */
export type Accumulate = (value: unknown) => number | undefined;

export const figureChecks = { skipIdentical: expectBoolean, annotate: expectBoolean };

export function runningFigure<T, Name extends string, Annotate extends boolean>(
  name: Name,
  source: Source<T>,
  { skipIdentical, annotate }: FigureOptions<Annotate>,
  start: () => Accumulate,
): Stream<Figure<T, Name, Annotate>> {
  const stream = step<T, unknown>(name, source, () => {
    const accumulate = start();
    let previous: number | undefined;
    return value => {
      const figure = accumulate(value);
      if (figure === undefined) return NONE;
      if (skipIdentical) {
        if (figure === previous) return NONE;
        previous = figure;
      }
      return annotate ? { value, [name]: figure } : figure;
    };
  });
  return stream as Stream<Figure<T, Name, Annotate>>;
}

const isNumber = (value: unknown): value is number => typeof value === 'number' && !Number.isNaN(value);

export const isList = (value: unknown): value is ArrayLike<unknown> =>
  Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);

/** Gives `add` each number of an input, which may be a number, an array, or something to ignore. */
export function eachNumber(add: (value: number) => number): Accumulate {
  return value => {
    if (isNumber(value)) return add(value);
    if (!isList(value)) return undefined;
    let figure: number | undefined;
    for (let index = 0; index < value.length; index++) {
      const item = value[index];
      if (isNumber(item)) figure = add(item);
    }
    return figure;
  };
}
