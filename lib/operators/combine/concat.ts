import type { Recipe } from '../../engine/recipe.js';
import { generate, type Values } from '../../kit/generate.js';
import { Inlet } from '../../kit/inlet.js';
import type { Scope } from '../../kit/scope.js';
import type { ValueOf } from '../../stream/source.js';
import { Stream } from '../../stream/stream.js';
import { resolveList, type SourceList } from './inputs.js';

/**
 * The values of each source in turn. A source is opened only once the one before it has ended.
 *
 * @example
 * await Rx.toArray(Rx.concat([[1, 2], [3]])); // => [1, 2, 3]
 */
export function concat<Sources extends SourceList>(sources: Sources): Stream<ValueOf<Sources[number]>> {
  const inputs = resolveList('concat', sources) as Recipe<ValueOf<Sources[number]>>[];
  return new Stream(generate('concat', scope => readInTurn(scope, inputs), inputs));
}

async function* readInTurn<T>(scope: Scope, inputs: Recipe<T>[]): Values<T> {
  for (const input of inputs) yield scope.all(new Inlet(scope, input));
}
