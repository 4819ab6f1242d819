import { expectFunction } from '../../base/checks.js';
import { after, type MaybePromise } from '../../base/promises.js';
import type { Recipe } from '../../engine/recipe.js';
import { currentOf } from '../../kit/last.js';
import { labelled, NOTHING, withStep } from '../../kit/steps.js';
import { resolve } from '../../stream/resolve.js';
import type { Source } from '../../stream/source.js';
import { Stream } from '../../stream/stream.js';
import { repeatOnPing } from './repeat-on-ping.js';

/** Works out the next result from the previous one and the latest value. */
export type Computation<T> = (previous: T, value: T) => MaybePromise<T>;

/**
 * Emits the first value unchanged, and then `fn(previousResult, value)` for each later one. If the source's `last()`
 * has a value, that is used as the first `previousResult`. A ping computes again with the latest value.
 *
 * @example
 * await Rx.toArray(Rx.computeWithPrevious([8, 0, 0], (previous, value) => (previous + value) / 2)); // => [8, 4, 2]
 */
export function computeWithPrevious<T>(source: Source<T>, fn: Computation<T>): Stream<T> {
  expectFunction('computeWithPrevious', 'fn', fn);
  const stream = computing('computeWithPrevious', resolve('computeWithPrevious', source), () => fn);
  return labelled(fn, stream);
}

/** Shared with `interpolate`. `start` is called for each run, so the computation that it returns can keep state. */
export function computing<T>(name: string, input: Recipe<T>, start: () => Computation<T>): Stream<T> {
  const recipe = withStep<T, T>(
    repeatOnPing(input),
    () => {
      const compute = start();
      let previous = currentOf(input);
      const keep = (result: T): T => {
        previous = result;
        return result;
      };
      return value => after(previous === NOTHING ? value : compute(previous, value), keep);
    },
    name,
  );
  return new Stream(recipe);
}
