import { all, operate, type Values } from '../../core/generate.js';
import type { Recipe } from '../../core/recipe.js';
import { recognise } from '../../core/resolve.js';
import type { Source, ValueOf } from '../../core/source.js';
import type { Stream } from '../../core/stream.js';

/** What `flatten` emits for a value of type `T`, and `flatMap` for a promise of one. */
export type Flat<T> = T extends string | ((...parameters: never[]) => unknown)
  ? T
  : [ValueOf<T>] extends [never]
    ? T extends Iterable<unknown>
      ? never
      : T
    : ValueOf<T>;

/** An object that is a source stands for its values. Anything else, a string too, stands for itself. */
export function opened<T>(value: T): Recipe<Flat<T>> {
  return (recognise(value) ?? recognise([value])) as Recipe<Flat<T>>;
}

/**
 * Replaces each array, iterable or stream with its values, one level deep. Other values, and strings, pass as they are.
 *
 * @example
 * await Rx.toArray(Rx.flatten([[1, 2], [], [3]])); // => [1, 2, 3]
 */
export function flatten<T>(source: Source<T>): Stream<Flat<T>> {
  return operate('flatten', source, async function* (scope, input): Values<Flat<T>> {
    for await (const value of scope.read(input)) yield all(scope.open(opened(value)));
  });
}
