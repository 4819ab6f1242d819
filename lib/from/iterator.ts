import { expectOptions } from '../base/checks.js';
import { view } from '../engine/recipe.js';
import type { OneShotRecipe } from '../stream/one-shot.js';
import { resolve } from '../stream/resolve.js';
import type { Source } from '../stream/source.js';
import { Stream } from '../stream/stream.js';
import { paceChecks, paced, type PaceOptions } from './paced.js';

/**
 * Any iterable, iterator or other source as a stream. A source that can be read only once gives each value to all
 * its current readers, and is closed when the last of them leaves.
 *
 * @example
 * const letters = Rx.From.iterator(['a', 'b'].values());
 * await Promise.all([Rx.toArray(letters), Rx.toArray(letters)]); // => [['a', 'b'], ['a', 'b']]
 */
export function iterator<T>(source: Source<T>, options: PaceOptions = {}): Stream<T> {
  const input = resolve('From.iterator', source);
  expectOptions('From.iterator', options, paceChecks);
  const { discard } = input as Partial<OneShotRecipe>;
  return new Stream(view(paced(input, options.interval), { signal: options.signal, onDispose: discard }));
}
