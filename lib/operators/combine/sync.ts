import { generate, type Values } from '../../core/generate.js';
import { END, WAIT } from '../../core/marks.js';
import type { Recipe } from '../../core/recipe.js';
import type { Scope } from '../../core/scope.js';
import type { ValuesOf } from '../../core/source.js';
import { Stream } from '../../core/stream.js';
import { resolveList, resolveRecord, type SourceList, type SourceRecord } from './inputs.js';

/**
 * Arrays of one value from each source, until any source ends.
 *
 * @example
 * await Rx.toArray(Rx.syncToArray([['a', 'b'], Rx.From.count()])); // => [['a', 0], ['b', 1]]
 */
export function syncToArray<const Sources extends SourceList>(sources: Sources): Stream<ValuesOf<Sources>> {
  return sync(resolveList('syncToArray', sources), values => values) as Stream<ValuesOf<Sources>>;
}

/**
 * Objects of one value from each source, until any source ends.
 *
 * @example
 * await Rx.toArray(Rx.syncToObject({ name: ['a'], id: Rx.From.count() })); // => [{ name: 'a', id: 0 }]
 */
export function syncToObject<Sources extends SourceRecord>(sources: Sources): Stream<ValuesOf<Sources>> {
  return sync(...resolveRecord('syncToObject', sources)) as Stream<ValuesOf<Sources>>;
}

function sync(inputs: Recipe[], shape: (values: unknown[]) => object): Stream<object> {
  async function* zip(scope: Scope): Values<object> {
    const readers = inputs.map(input => scope.open(input));
    while (readers.length) {
      const row: unknown[] = readers.map(() => WAIT);
      const ended = await scope.until(() => {
        for (let index = 0; index < row.length; index++) {
          if (row[index] === WAIT && (row[index] = readers[index].poll()) === END) return true;
        }
        return row.includes(WAIT) && WAIT;
      });
      if (ended) return;
      yield shape(row);
    }
  }
  return new Stream(generate(zip, inputs));
}
