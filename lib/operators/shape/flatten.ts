import { operate, type Values } from '../../kit/generate.js';
import { Inlet } from '../../kit/inlet.js';
import { type Flat, opened } from '../../kit/inner.js';
import type { Source } from '../../stream/source.js';
import type { Stream } from '../../stream/stream.js';

/**
 * Replaces each array, iterable or stream with its values, one level deep. Other values, and strings, pass as they are.
 *
 * @example
 * await Rx.toArray(Rx.flatten([[1, 2], [], [3]])); // => [1, 2, 3]
 */
export function flatten<T>(source: Source<T>): Stream<Flat<T>> {
  return operate('flatten', source, async function* (input, scope): Values<Flat<T>> {
    for await (const value of input) yield scope.all(new Inlet(scope, opened(value), 1));
  });
}
