import { TimeoutError } from '../../base/errors.js';
import { expectInterval, type Interval, toMillis } from '../../base/interval.js';
import type { Recipe } from '../../engine/recipe.js';
import { generate, type Values } from '../../kit/generate.js';
import { Inlet } from '../../kit/inlet.js';
import { resolve } from '../../stream/resolve.js';
import type { Source } from '../../stream/source.js';
import { stagesOf } from '../../stream/stages.js';
import { Stream } from '../../stream/stream.js';

/**
 * Fails with a `TimeoutError` if a waiting reader gets no value for `interval`. Time that the reader spends on a value
 * does not count.
 *
 * @example
 * await Rx.toArray(Rx.timeout(Rx.manual(), 5)).catch(error => error.name); // => 'TimeoutError'
 */
export function timeout<T>(source: Source<T>, interval: Interval): Stream<T> {
  expectInterval('timeout', 'interval', interval);
  const millis = toMillis(interval);
  const recipe = resolve('timeout', source);
  return new Stream(generate('timeout', scope => passInTime(new Inlet(scope, recipe), millis, recipe), [recipe]));
}

async function* passInTime<T>(input: Inlet<T>, millis: number, recipe: Recipe<T>): Values<T> {
  while (await input.wait(millis)) yield input.take();
  if (input.ended) return;
  input.abandon();
  throw Object.assign(new TimeoutError(`timeout: no value for ${millis} ms`), {
    stage: `${stagesOf(recipe)} → timeout`,
  });
}
