import { expectNoConcurrency } from '../../base/checks.js';
import type { Recipe } from '../../engine/recipe.js';
import { Arrivals } from '../../kit/arrivals.js';
import { generate, type Values } from '../../kit/generate.js';
import type { Scope } from '../../kit/scope.js';
import type { ValueOf } from '../../stream/source.js';
import { Stream } from '../../stream/stream.js';
import { resolveList, type SourceList } from './inputs.js';

/**
 * The values of all the sources as they arrive, until all have ended. Sources that are ready together take turns.
 *
 * @example
 * await Rx.toArray(Rx.merge([[1, 2], ['a', 'b']])); // => [1, 'a', 2, 'b']
 */
export function merge<Sources extends SourceList>(sources: Sources, ...extra: []): Stream<ValueOf<Sources[number]>> {
  expectNoConcurrency('merge', extra, 'flatMap');
  const inputs = resolveList('merge', sources) as Recipe<ValueOf<Sources[number]>>[];
  return new Stream(generate('merge', scope => interleave(scope, inputs), inputs));
}

async function* interleave<T>(scope: Scope, inputs: Recipe<T>[]): Values<T> {
  yield scope.all(new Arrivals(scope, inputs));
}
