import { expectFunction } from '../../core/checks.js';
import { currentOf } from '../../core/last.js';
import { NONE } from '../../core/marks.js';
import { after, type MaybePromise } from '../../core/promises.js';
import type { Recipe } from '../../core/recipe.js';
import { repeatOnPing } from '../../core/repeat-on-ping.js';
import { resolve } from '../../core/resolve.js';
import type { Source } from '../../core/source.js';
import { withStep } from '../../core/steps.js';
import { Stream } from '../../core/stream.js';

/** Works out the next result from the previous one and the latest value. */
export type Computation<T> = (previous: T, value: T) => MaybePromise<T>;

/**
 * The first value as it is, and then `fn(previousResult, value)`. If the source has a `last()`, that is the first
 * previous result. A ping computes again with the latest value.
 *
 * @example
 * await Rx.toArray(Rx.computeWithPrevious([8, 0, 0], (previous, value) => (previous + value) / 2)); // => [8, 4, 2]
 */
export function computeWithPrevious<T>(source: Source<T>, fn: Computation<T>): Stream<T> {
  expectFunction('computeWithPrevious', 'fn', fn);
  return computing(resolve('computeWithPrevious', source), () => fn);
}

/** `start` makes the computation for each run, so that it can keep state. */
export function computing<T>(input: Recipe<T>, start: () => Computation<T>): Stream<T> {
  const recipe = withStep<T, T>(repeatOnPing(input), () => {
    const compute = start();
    let previous = currentOf(input);
    const keep = (result: T): T => (previous = result);
    return value => after(previous === NONE ? value : compute(previous, value), keep);
  });
  return new Stream(recipe);
}
