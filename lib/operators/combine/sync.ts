import type { Recipe } from '../../engine/recipe.js';
import { generate, type Values } from '../../kit/generate.js';
import { Inlet } from '../../kit/inlet.js';
import type { Scope } from '../../kit/scope.js';
import type { ValuesOf } from '../../stream/source.js';
import { Stream } from '../../stream/stream.js';
import { resolveList, resolveRecord, type SourceList, type SourceRecord } from './inputs.js';

/**
 * Arrays of one value from each source, until any source ends.
 *
 * @example
 * await Rx.toArray(Rx.syncToArray([['a', 'b'], Rx.From.count()])); // => [['a', 0], ['b', 1]]
 */
export function syncToArray<const Sources extends SourceList>(sources: Sources): Stream<ValuesOf<Sources>> {
  return sync('syncToArray', resolveList('syncToArray', sources), values => values) as Stream<ValuesOf<Sources>>;
}

/**
 * Objects of one value from each source, until any source ends.
 *
 * @example
 * await Rx.toArray(Rx.syncToObject({ name: ['a'], id: Rx.From.count() })); // => [{ name: 'a', id: 0 }]
 */
export function syncToObject<Sources extends SourceRecord>(sources: Sources): Stream<ValuesOf<Sources>> {
  return sync('syncToObject', ...resolveRecord('syncToObject', sources)) as Stream<ValuesOf<Sources>>;
}

function sync(name: string, recipes: Recipe[], shape: (values: unknown[]) => object): Stream<object> {
  async function* zip(scope: Scope): Values<object> {
    const inputs = recipes.map(recipe => new Inlet(scope, recipe));
    while (inputs.length && (await waitForAll(scope, inputs))) yield shape(inputs.map(input => input.take()));
  }
  return new Stream(generate(name, zip, recipes));
}

/** Resolves to true once every input has a value to take, or to false as soon as one has ended. */
async function waitForAll(scope: Scope, inputs: readonly Inlet<unknown>[]): Promise<boolean> {
  const state = await scope.until(() => {
    let allReady = true;
    for (const input of inputs) {
      if (input.ready()) continue;
      if (input.ended) return 'ended';
      allReady = false;
    }
    return allReady ? 'ready' : false;
  });
  return state === 'ready';
}
