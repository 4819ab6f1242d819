import { Arrivals } from '../../core/arrivals.js';
import { all, generate, type Values } from '../../core/generate.js';
import type { Recipe } from '../../core/recipe.js';
import type { Scope } from '../../core/scope.js';
import type { ValueOf } from '../../core/source.js';
import { Stream } from '../../core/stream.js';
import { resolveList, type SourceList } from './inputs.js';

/**
 * The values of all the sources as they arrive, until all have ended. Sources that are ready together take turns.
 *
 * @example
 * await Rx.toArray(Rx.merge([[1, 2], ['a', 'b']])); // => [1, 'a', 2, 'b']
 */
export function merge<Sources extends SourceList>(sources: Sources): Stream<ValueOf<Sources[number]>> {
  const inputs = resolveList('merge', sources) as Recipe<ValueOf<Sources[number]>>[];
  return new Stream(generate(scope => interleave(scope, inputs), inputs));
}

async function* interleave<T>(scope: Scope, inputs: Recipe<T>[]): Values<T> {
  const arrivals = new Arrivals<T>(scope);
  for (const input of inputs) arrivals.add(input);
  yield all(arrivals);
}
